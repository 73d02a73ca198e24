"""Run both sides of each rung, for one of the published models."""

from typing import Any

import numpy as np
import pandas as pd

from abm.outcome import FLOWS, STOCKS
from calibration import agreement
from calibration.agreement import Floats
from compartments.model import add_up
from edgetrace.progress import progress_bar
from edgetrace.results import Result
from edgetrace.running.prepared import Prepared
from edgetrace.studies.baseline import baseline
from edgetrace.studies.compare.plan import ASSUMPTIONS, Plan, Rung
from edgetrace.studies.compare.running import Runs, run_census
from edgetrace.studies.compare.scoring import Curves, Measure, Sides, bands, scored, side_by_side

CHARTED = ("attack_rate", "infected", "dead")
_MOST_DOUBLINGS = 3
Tables = dict[str, pd.DataFrame]


class Ladder:
    def __init__(self, plan: Plan, *, workers: int | None, quiet: bool) -> None:
        self._plan, self._model, self._workers, self._quiet = plan, plan.model, workers, quiet
        self._prepared = Prepared(plan.rungs[0].scenario, quiet=quiet)
        self._solved: dict[Any, Result] = {}
        first_row = self._solve(plan.rungs[0].parameters).daily.iloc[0]
        self._first_day = first_row["day"]
        self.population = float(sum(first_row.get(stock, 0) for stock in STOCKS))
        """In the model's unit, to which the agents' counts are scaled."""

    def warnings(self) -> list[str]:
        """Where the model misleads, or the graphs are not what was asked for."""
        cautions = (each for solved in self._solved.values() for each in solved.warnings())
        return [*dict.fromkeys(cautions), *self._prepared.built.warnings]

    def climb(self, rungs: list[Rung]) -> Tables:
        climbed = [self._settle(rungs[0])]
        climbed += [self._compare(rung, self._run_agents(rung)) for rung in rungs[1:]]
        all_sides = [sides for sides, _ in climbed]
        return scored(all_sides, self._measures(all_sides[0].ode)) | {
            name: pd.concat([tables[name] for _, tables in climbed], ignore_index=True)
            for name in climbed[0][1]
        }

    def _settle(self, rung: Rung) -> tuple[Sides, Tables]:
        """The first rung. While chance alone could explain a miss, it gets more replicates."""
        runs = None
        for doublings in range(1 if self._plan.has_given_replicates else _MOST_DOUBLINGS + 1):
            more = rung.scenario.with_settings(
                {"replicates": rung.scenario.replicates << doublings}
            )
            runs = self._run_agents(rung._replace(scenario=more), runs)
            sides, tables = self._compare(rung, runs)
            verdicts = set(scored([sides], self._measures(sides.ode))["checks"]["verdict"])
            if "too noisy to tell" not in verdicts or "disagrees" in verdicts:
                break
        return sides, tables

    def _compare(self, rung: Rung, runs: Runs) -> tuple[Sides, Tables]:
        translation, p = self._plan.translation, rung.parameters
        assumption, ode = ASSUMPTIONS[rung.number - 1], self._solve(p).daily
        scale = self.population / self._plan.agents
        by_stratum = runs.stocks | add_up(runs.stocks, self._model.totals) | runs.cumulative
        by_stratum = {name: scale * counts for name, counts in by_stratum.items()}
        whole = {name: counts.sum(axis=-1) for name, counts in by_stratum.items()}
        means = {name: counts.mean(axis=0) for name, counts in whole.items()}
        flows = {name: scale * runs.daily[name].mean(axis=0) for name in FLOWS}
        columns = {**means, **translation.further_columns(p, means, flows)}
        abm = pd.DataFrame({key: ode[key] for key in ("day", "date") if key in ode} | columns)
        ode_curves, abm_curves = self._curves(ode), self._curves(whole)
        tables = {"daily": side_by_side(rung.number, ode, abm)}
        if self._model.solve_by_group:
            groups = self._solve(p).daily_by_group
            mean_by_group = {name: each.mean(axis=0).ravel() for name, each in by_stratum.items()}
            abm_groups = groups.assign(**mean_by_group)
            tables["daily_by_group"] = side_by_side(rung.number, groups, abm_groups)
            infections = groups["cumulative_infections"].to_numpy().reshape(len(ode), -1)
            ode_curves |= _attack_by_age(groups, infections)
            abm_curves |= _attack_by_age(groups, by_stratum["cumulative_infections"])
        published = None
        if translation.as_published:
            published = self._curves(
                self._solve(p.model_copy(update=translation.as_published)).daily
            )
        sides = Sides(rung.number, assumption, ode_curves, abm_curves, published)
        tables["bands"] = bands(sides, CHARTED, ode["day"])
        tables["runs"] = runs.totals
        runs.totals.insert(0, "rung", rung.number)
        return sides, tables

    def _run_agents(self, rung: Rung, earlier: Runs | None = None) -> Runs:
        label = f"Rung {rung.number}: {ASSUMPTIONS[rung.number - 1]}"
        to_run = rung.scenario.replicates - (len(earlier.counts) if earlier else 0)
        translation, scenario = self._plan.translation, rung.scenario
        self._prepared = self._prepared.on_network_of(scenario, quiet=True)
        with progress_bar(f"{label:33}", to_run, quiet=self._quiet) as advance:
            return run_census(
                self._prepared,
                scenario,
                translation.mapping,
                translation.strata,
                earlier=earlier,
                workers=self._workers,
                advance=advance,
                quiet=self._quiet,
            )

    def _solve(self, parameters: Any) -> Result:
        if parameters not in self._solved:
            settings = parameters.model_dump()
            self._solved[parameters] = baseline(self._model.name, settings=settings, workers=1)
        return self._solved[parameters]

    def _curves(self, columns: Any) -> dict[str, Floats]:
        names = ["infected", "dead"] + ["cumulative_admissions"] * self._has_hospital
        attack_rate = np.asarray(columns["cumulative_infections"]) / self.population
        return {"attack_rate": attack_rate} | {name: np.asarray(columns[name]) for name in names}

    @property
    def _has_hospital(self) -> bool:
        return "hospitalized" in self._model.totals

    def _measures(self, ode: Curves) -> list[Measure]:
        peak_day = agreement.peak_day(self._first_day)
        peak_tolerance = agreement.PEAK_TOLERANCE * ode["infected"].max()
        attack, *by_age = (
            Measure(name, name, agreement.last, agreement.SIZE_TOLERANCE)
            for name in ode
            if name.startswith("attack_rate")
        )
        return [
            attack,
            Measure("peak_infected", "infected", agreement.peak, peak_tolerance),
            Measure("peak_day", "infected", peak_day, agreement.PEAK_DAY_TOLERANCE),
            Measure("deaths", "dead", agreement.rise),
            *[Measure("admissions", "cumulative_admissions", agreement.last)] * self._has_hospital,
            *by_age,
        ]


def _attack_by_age(groups: pd.DataFrame, infections: Floats) -> dict[str, Floats]:
    """The last axis of `infections` follows the rows of one day of `groups`."""
    start = groups[groups["day"] == 0]
    people = start[list(STOCKS)].sum(axis=1).to_numpy()
    in_band = {age: (start["age"] == age).to_numpy() for age in start["age"].unique()}
    return {
        f"attack_rate_{age}": infections[..., is_in].sum(axis=-1) / people[is_in].sum()
        for age, is_in in in_band.items()
    }
