"""On lasting edges, do the agents follow the theory of random graphs, day by day?

SIR runs on a graph with Poisson degrees. The edge-based compartmental equations (Miller, Slim and
Volz 2012) are exact for an infinite such graph. The usual equations, at the same beta and mean
degree, forget that a partner can be infected only once.
"""

import numpy as np
import pandas as pd
from scipy.integrate import odeint

import edgetrace as et

options = et.experiment_options(__doc__)

DEGREE, BETA, RECOVERY, SEEDED, DAYS = 6, 0.1, 0.2, 0.005, np.arange(81)
scenario = {
    "days": DAYS[-1],
    "replicates": 3 if options.small else 20,
    "population": {"size": 3000 if options.small else 200_000},
    "layers": {"contacts": {"contacts_per_day": DEGREE}},
    "disease": {"model": "sir", "beta": BETA, "infectious_days": 1 / RECOVERY},
    "initial": {"stage_shares": {"infectious": SEEDED}},
}
mapping = {"S": {"stage": "susceptible"}, "I": {"stage": "infectious"}, "R": {"stage": "recovered"}}


def solve(*, edges_last):
    """Theta is the chance that an edge has not transmitted to one of its ends."""

    def susceptible(theta):
        return (1 - SEEDED) * np.exp(DEGREE * (theta - 1))

    def change(state, _):
        theta, recovered = state
        infectious = 1 - susceptible(theta) - recovered
        still_able = theta - susceptible(theta) - RECOVERY * (1 - theta) / BETA
        return -BETA * (still_able if edges_last else infectious), RECOVERY * infectious

    theta, recovered = odeint(change, [1, 0], DAYS).T
    left = susceptible(theta)
    return pd.DataFrame({"day": DAYS, "S": left, "I": 1 - left - recovered, "R": recovered})


theories = {"edge-based": solve(edges_last=True), "well mixed": solve(edges_last=False)}
result = et.compare(scenario, mapping=mapping, table=theories["edge-based"])
agents = result.daily.query("side == 'abm'").reset_index()
print(result)
for name, theory in theories.items():
    worst = (agents[list(mapping)] - theory[list(mapping)]).abs().max(axis=None)
    print(f"Largest gap from the {name} equations, on any day: {100 * worst:.2f} points.")


def curves(figure):
    titles = ("Susceptible", "Infectious", "Recovered")
    for axes, name, title in zip(figure.subplots(1, 3), mapping, titles, strict=True):
        axes.plot(DAYS, 100 * agents[name], linewidth=3, label="agents")
        for (label, theory), style in zip(theories.items(), ("k--", "C1:"), strict=True):
            axes.plot(DAYS, 100 * theory[name], style, label=label)
        axes.set(title=title, xlabel="Day", xmargin=0, ylim=0)
    figure.axes[0].set_ylabel("Percent of people")
    figure.axes[0].legend()


options.save_figure("ladder_edge_based", curves, (9, 3.2))
