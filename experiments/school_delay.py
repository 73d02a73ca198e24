"""What does a day of tracing delay cost on a primary school's measured contacts?

The contacts are SocioPatterns' (Stehlé et al., PLoS ONE 2011). Their two days are repeated from
Monday to Friday, and nobody meets outside school. The disease and the programme are those of the
`austin` preset, with everyone taken to be 6 to 12 years old, and five people infected at first.
"""

import tempfile
from pathlib import Path

import numpy as np

import edgetrace as et

options = et.experiment_options(__doc__, data="SocioPatterns' primaryschool.csv.gz")

DELAY = "tracing.delay_days"
REPRODUCTION_NUMBERS = [1.2] if options.small else [1.2, 2.0]


def made_up_school(folder):
    rng = np.random.default_rng(1)
    pupils = 25 * rng.integers(8, size=(20_000, 1)) + rng.integers(25, size=(20_000, 2))
    seconds = 86_400 * rng.integers(2, size=20_000) + 20 * rng.integers(1600, 3000, 20_000)
    np.savetxt(folder / "school.txt", np.column_stack([seconds, pupils]), "%d")
    return folder / "school.txt"


def study(contacts, reproduction_number):
    austin = et.load_scenario("austin")
    risk = {
        "high_risk": austin.population.high_risk,
        "high_risk_bands": austin.population.age_bands,
    }
    scenario = austin.tree() | {
        "days": 120,
        "population": {"age_bands": [6, 13], "ages": [1, 0], **risk},
        "layers": {"school": {"file": contacts, "weekdays": ["mon", "tue", "wed", "thu", "fri"]}},
        "initial": {"infected": 5},
    }
    strength = {"disease.reproduction_number": reproduction_number}
    settings = {"disease.beta": 0.05} if options.small else strength
    result = et.sweep(scenario, settings=settings, replicates=10 if options.small else 1000)
    return result.effects.query("outcome == 'infections'").set_index("arm")


place = "Primary school" if options.data else "A made-up school"
with tempfile.TemporaryDirectory() as scratch:
    path = options.data[0] if options.data else made_up_school(Path(scratch))
    effects = {number: study(path, number) for number in REPRODUCTION_NUMBERS}

for number, table in effects.items():
    print(f"\n{place}, R = {number}: {table['mean'][0]:.1f} infections without tracing")
    columns = [DELAY, "averted", "averted_low", "averted_high", "averted_share"]
    print(table.drop(0)[columns].round(3).to_string(index=False))


def averted_by_delay(figure):
    axes = figure.subplots()
    for number, table in effects.items():
        share = 100 * table.drop(0).set_index(DELAY).filter(like="averted_share")
        axes.plot(share.averted_share, marker="o", label=f"R = {number}")
        axes.fill_between(share.index, share.averted_share_low, share.averted_share_high, alpha=0.2)
    axes.set(title=place, xlabel="Tracing delay (days)", ylabel="Infections averted (%, with 95%)")
    axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    axes.legend()


options.save_figure("school_delay", averted_by_delay, (6.5, 4))
