"""Can daily tests of contacts replace quarantine, and how many days at home does that save?

This is the `austin` preset, with contacts either kept at home or tested daily, for 3 to 14 days.
The rapid test's figures are assumptions. It is 99.9% specific, and 80% sensitive once incubation
is over. Austin's disease is infectious during incubation too, so the test's sensitivity then
matters, and two values are tried. A contact who tests positive isolates and is traced in turn,
while one in quarantine is tested only for symptoms. Days lost are in isolation or quarantine.
"""

import edgetrace as et

options = et.experiment_options(__doc__)

LENGTH = "quarantine.days"
if options.small:
    size = {"population.size": 2000, "disease.beta": 0.03, "days": 40, "replicates": 4}
    lengths = [3, 14]
else:
    size = {"replicates": 100}
    lengths = [3, 7, 14]


def daily_tests(sensitivity_in_incubation):
    sensitivity = {"exposed": sensitivity_in_incubation, "default": 0.8}
    return {
        "quarantine.daily_testing": True,
        "testing.kinds.rapid": {"sensitivity": sensitivity, "specificity": 0.999},
        "testing.kind_for.quarantined": "rapid",
    }


POLICIES = {
    "Quarantine": {},
    "Daily tests, blind to incubation": daily_tests(0),
    "Daily tests, 40% sensitive in incubation": daily_tests(0.4),
}


def study(policy):
    """The mean of each arm, and the half-width of its 95% interval. Arm 0 has no tracing."""
    runs = et.sweep("austin", vary={LENGTH: lengths}, settings=policy | size).runs
    runs = runs.assign(days_lost=runs.isolation_days + runs.quarantine_days)
    by_arm = runs.groupby("arm")[[LENGTH, "infections", "days_lost", "tests"]]
    return by_arm.mean().join(1.96 * by_arm.sem().drop(columns=LENGTH).add_suffix("_margin"))


arms = {name: study(policy) for name, policy in POLICIES.items()}
untraced = arms["Quarantine"].loc[0]
print(f"No tracing: {untraced.infections:,.0f} infections, {untraced.days_lost:,.0f} days lost")
for name, table in arms.items():
    print(f"\n{name}\n{table.drop(0).round().astype(int).to_string(index=False)}")


def infections_against_days_lost(figure):
    axes = figure.subplots()
    for name, table in arms.items():
        own = table.drop(0)
        margins = own.infections_margin, own.days_lost_margin
        axes.errorbar(own.days_lost, own.infections, *margins, marker="o", label=name)
        for days, *point in zip(own[LENGTH], own.days_lost, own.infections, strict=True):
            axes.annotate(f"{days:g} d", point, (6, -10), textcoords="offset points", fontsize=8)
    axes.plot(untraced.days_lost, untraced.infections, "ks", label="No tracing")
    axes.set(xlabel="Days lost to isolation and quarantine", ylabel="Infections")
    axes.set(title="Quarantine against daily tests (95% intervals)", xlim=(0, None), ylim=(0, None))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,.0f}")
    axes.legend()


options.save_figure("daily_testing", infections_against_days_lost, (7.5, 4.6))
