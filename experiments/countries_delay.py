"""Does a day of tracing delay cost as much in the United States as in Kenya?

Each has its own ages and Prem et al.'s (2021) four matrices. The rest is the `austin` preset: the
disease, the share at high risk and the initial state by age, the calendar and the programme. Beta
is solved in each country for a reproduction number of 1.2.
"""

import tempfile
from pathlib import Path

import numpy as np

import edgetrace as et

options = et.experiment_options(
    __doc__, data="the folder of Epydemix's data that holds United_States and Kenya"
)

DELAY = "tracing.delay_days"
AGES = "demographic/age_distribution.csv"
PLACES = {"home": "home", "school": "school", "work": "work", "other": "community"}
MATRICES = {
    layer: f"contact_matrices/prem_2021/contacts_matrix_{place}.csv"
    for layer, place in PLACES.items()
}


def made_up_country(folder, fall_by_band):
    shares = fall_by_band ** np.arange(16)
    for name in (AGES, *MATRICES.values()):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(folder / AGES, np.column_stack([np.arange(0, 80, 5), shares]), "%g")
    for name in MATRICES.values():
        np.savetxt(folder / name, np.tile(3 * shares / shares.sum(), (16, 1)))
    return folder


def study(folder):
    settings = {f"layers.{layer}.matrix_file": folder / name for layer, name in MATRICES.items()}
    settings["population.ages_file"] = folder / AGES
    if options.small:
        settings |= {"population.size": 3000, "disease.beta": 0.03, "replicates": 4}
    return et.sweep("austin", settings=settings).effects


with tempfile.TemporaryDirectory() as scratch:
    if options.data:
        folders = {n.replace("_", " "): options.data[0] / n for n in ("United_States", "Kenya")}
    else:
        falls = {"Made-up old country": 0.97, "Made-up young country": 0.85}
        folders = {name: made_up_country(Path(scratch, name), fall) for name, fall in falls.items()}
    effects = {country: study(folder) for country, folder in folders.items()}

for country, table in effects.items():
    for outcome in ("infections", "deaths"):
        rows = table[table.outcome == outcome].set_index("arm")
        print(f"\n{country}: {rows['mean'][0]:,.1f} {outcome} without tracing")
        columns = [DELAY, "averted", "averted_low", "averted_high", "averted_share"]
        print(rows.drop(0)[columns].round(3).to_string(index=False))


def averted_by_delay(figure):
    panels = {
        ("infections", "averted_share", 100): "Infections averted (%, with 95%)",
        ("deaths", "averted", 1): "Deaths averted (with 95%)",
    }
    for axes, (outcome, column, scale) in zip(figure.subplots(1, 2), panels, strict=True):
        for country, table in effects.items():
            rows = table[(table.outcome == outcome) & (table.arm > 0)]
            mean, low, high = (scale * rows[column + end] for end in ("", "_low", "_high"))
            axes.plot(rows[DELAY], mean, marker="o", label=country)
            axes.fill_between(rows[DELAY], low, high, alpha=0.2)
        axes.set(xlabel="Tracing delay (days)", ylabel=panels[outcome, column, scale])
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    figure.axes[0].legend()


options.save_figure("countries_delay", averted_by_delay)
