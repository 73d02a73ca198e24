"""Users' own mappings and tables, and with them the check of lasting graphs."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.polynomial import Polynomial
from scipy.integrate import odeint

import edgetrace as et

SIZE, DAYS, SEEDED, BETA, RECOVERY = 20_000, 60, 0.02, 0.12, 0.2
SIR = {
    "days": DAYS,
    "replicates": 16,
    "disease": {"model": "sir", "beta": BETA, "infectious_days": 1 / RECOVERY},
    "initial": {"stage_shares": {"infectious": SEEDED}},
}
MIXED = SIR | {
    "population": {"size": SIZE},
    "layers": {"contacts": {"kind": "well_mixed", "contacts_per_day": 5}},
}
MAPPING = {"S": {"stage": "susceptible"}, "I": {"stage": "infectious"}, "R": {"stage": "recovered"}}


def mass_action(contacts_per_day, times=range(DAYS + 1)):
    def change(state, _):
        infections, recoveries = BETA * contacts_per_day * state[0] * state[1], RECOVERY * state[1]
        return -infections, infections - recoveries, recoveries

    states = odeint(change, [1 - SEEDED, SEEDED, 0], times)
    return pd.DataFrame(states, columns=list("SIR")).assign(day=times)


def edge_based(degrees):
    """Miller, Slim and Volz (2012), with a finite seed as in Miller (2014)."""
    psi = Polynomial(np.bincount(degrees) / len(degrees))
    slope = psi.deriv()

    def change(state, _):
        theta, recovered = state
        susceptible_partners = (1 - SEEDED) * slope(theta) / slope(1)
        return (
            -BETA * (theta - susceptible_partners) + RECOVERY * (1 - theta),
            RECOVERY * (1 - (1 - SEEDED) * psi(theta) - recovered),
        )

    theta, recovered = odeint(change, [1, 0], np.arange(DAYS + 1)).T
    susceptible = (1 - SEEDED) * psi(theta)
    return pd.DataFrame({"S": susceptible, "I": 1 - susceptible - recovered, "R": recovered})


@pytest.mark.parametrize("law", ["regular", "poisson", "geometric"])
def test_sir_on_a_random_graph_follows_the_edge_based_equations_day_by_day(law):
    rng = np.random.default_rng(5)
    wanted = {"regular": np.full(SIZE, 5), "poisson": rng.poisson(5, SIZE)}.get(law)
    stubs = np.repeat(np.arange(SIZE), rng.geometric(1 / 5, SIZE) if wanted is None else wanted)
    graph = nx.empty_graph(SIZE)
    graph.add_edges_from(rng.permutation(stubs)[: len(stubs) // 2 * 2].reshape(-1, 2).tolist())
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    degrees = [degree for _, degree in graph.degree]

    runs = et.aggregate(SIR, MAPPING, network=graph, workers=1, quiet=True)

    by_day = (runs[list("SIR")] / SIZE).groupby(runs["day"])
    # The equations are for an infinite graph. One of this size departs from them a little.
    allowed = 4.5 * by_day.sem() + 0.003
    assert ((by_day.mean() - edge_based(degrees)).abs() < allowed).all(axis=None)
    assert (by_day.mean() - mass_action(np.mean(degrees))).abs()["S"].max() > 10 * allowed[
        "S"
    ].max()


def test_the_command_compares_with_a_file_in_any_unit_and_step(cli, tmp_path):
    table = mass_action(5, np.arange(0, 50.1, 0.25)).set_index("day") * 1e6
    table.assign(R=table["R"] / 2, R2=table["R"] / 2).to_csv(tmp_path / "mine.csv", sep=";")
    (tmp_path / "town.toml").write_text(et.load_scenario(MIXED).to_toml())
    (tmp_path / "map.toml").write_text(
        'S = { stage = "susceptible" }\nI = { stage = "infectious" }\n'
        '"R+R2" = { stage = "recovered" }\n'
    )

    finished = cli(
        "compare", "town.toml", "--mapping", "map.toml", "--table", "mine.csv", "--out", "o"
    )

    assert finished.status == 0
    assert "The agents agree with your table" in finished.stdout
    ladder = et.load_result("o").ladder.set_index("outcome")
    assert ladder.loc["peak_I", "abm"] == pytest.approx(table["I"].max(), rel=0.05)
    assert ladder.loc["attack_rate", "ode"] == pytest.approx(1 - SEEDED - table["S"].min() / 1e6)


def test_a_table_of_other_parameters_does_not_agree():
    result = et.compare(MIXED, mapping=MAPPING, table=mass_action(5.5), replicates=4, quiet=True)

    assert not result.agrees
    assert "do not agree with your table: the attack rate is off by" in result.finding()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda table: table.drop(columns="day"), "needs a column `day`"),
        (lambda table: table.drop(columns="I"), "has no column I"),
        (lambda table: table.iloc[1:], "must start at 0"),
        (lambda table: pd.concat([table, table]), "rise from row to row"),
        (lambda table: table.assign(S=table["S"].mask(table["day"] == 2)), "row 3 of the column S"),
        (lambda table: table.assign(R=0), "must hold everyone"),
    ],
)
def test_a_faulty_table_is_refused(spoil, message):
    with pytest.raises(et.InputError, match=message):
        et.compare(MIXED, mapping=MAPPING, table=spoil(mass_action(5)), quiet=True)
