"""The words and tables of a comparison."""

import math
from typing import Any

import pandas as pd

from abm.translation import load_translation
from abm.translation.base import BELL_SD_OVER_MEAN
from calibration.agreement import SIZE_TOLERANCE
from compartments import Model, load_model
from edgetrace.formatting import number, percent
from edgetrace.plotting import Chart
from edgetrace.results import Result
from edgetrace.studies.compare import charts
from edgetrace.studies.compare.plan import FIRST_ON_GRAPHS
from edgetrace.studies.compare.wording import Wording, verdict_text, wording

_LAST_WELL_MIXED = FIRST_ON_GRAPHS - 1
_BOTH_SIDES = "The model is dashed. The agents' mean is solid"
_FIRST_RUNG = (
    "Every contact is with a fresh partner, and every stage lasts an exponential time, as in the "
    "model. Only chance and the finite population can part the two."
)
_ON_GRAPHS = (
    "Beta and the mean contacts a day stay as they were, but people now meet the same few again "
    "and again, on graphs drawn from Austin's age matrices. A case uses up the people whom it "
    "can infect, which slows the spread. Some people have more contacts than others, which speeds "
    "it at first and spares the rest later. A case has met fewer people, so tracing a fixed share "
    "of them shields fewer of the uninfected, and tracing a fixed number finds more of the "
    "infected."
)
_BELL_SHAPED = (
    "Each exponential stage, wait and stay becomes a gamma with the same mean, and an sd of "
    f"{BELL_SD_OVER_MEAN:g} times that. With few very long cases, less infectiousness is "
    "wasted on people already infected, and generations are shorter, so the epidemic gets further "
    "before any dated measure. With few very short ones, fewer recover before their test."
)


class Comparison(Result):
    """The tables `ladder`, `gaps`, `checks`, `daily`, `bands` and `runs`."""

    @property
    def agrees(self) -> bool:
        """Whether every outcome of the first rung is within its tolerance."""
        return bool((self.checks["verdict"] == "agrees").all())

    def _words(self, outcome: str) -> Wording:
        is_in_shares = math.isclose(self.details["population"], 1, rel_tol=SIZE_TOLERANCE)
        return wording(outcome, in_shares=is_in_shares)

    def warnings(self) -> list[str]:
        margins = (self.checks["gap_high"] - self.checks["gap_low"]) / 2
        found = list(self.details["warnings"])
        if self.agrees and not (margins <= self.checks["tolerance"]).all():
            found.append(
                "Chance is large beside the tolerances here, so this agreement says little. "
                "Raise population.size or --replicates."
            )
        return found

    def _checks_table(self) -> pd.DataFrame:
        first = self.ladder[self.ladder["rung"] == 1].drop(columns="assumption")
        rows = []
        for _, row in self.checks.merge(first, on="outcome").iterrows():
            words = self._words(row["outcome"])
            rows.append(
                {
                    "outcome": words.label,
                    "model": words.value(row["ode"]),
                    "agents": words.value(row["abm"]),
                    "gap (95% interval)": words.spread(row, "gap"),
                    "allowed": words.size(row["tolerance"]),
                    "verdict": row["verdict"],
                }
            )
        return pd.DataFrame(rows)

    def _sampling(self) -> str:
        first, *later = self.runs.groupby("rung").size()
        fewer = f" ({later[0]:,} after rung 1)" if later and later[0] != first else ""
        return (
            f"The agents' figures are those of the mean curve of {first:,} runs{fewer} of "
            f"{self.details['agents']:,} people, scaled to the model's population. Intervals are "
            "95%, and show chance alone."
        )


class LadderResult(Comparison):
    kind = "compare"
    title = "The agents against a compartment model"

    @property
    def _model(self) -> Model[Any]:
        return load_model(self.details["model"])

    def warnings(self) -> list[str]:
        found, usual = super().warnings(), load_translation(self._model.name).agents
        if not self.agrees and self.details["agents"] < usual:
            found.append(
                "A small population can part from the model with no bug at all, since its "
                f"outbreaks may die out. Try the default, population.size = {usual}."
            )
        return found

    def extra_files(self) -> dict[str, str]:
        texts = enumerate(self.details["scenarios"], 1)
        return {f"scenarios/rung{rung}.toml": text for rung, text in texts}

    def finding(self) -> str:
        subject = f"the {self._model.name} model at rung 1"
        verdict = verdict_text(self.checks, self._words, subject)
        attack = self.ladder.merge(self.gaps).query("outcome == 'attack_rate'")
        first, top, words = attack.iloc[0], attack.iloc[-1], self._words("attack_rate")
        text = (
            f"{verdict} Well mixed and untested, {words.spread(first, 'abm')} of them are "
            f"infected, against the model's {percent(first['ode'])}."
        )
        if len(attack) == 1:
            return text
        largest = attack.loc[attack["step"].abs().idxmax()]
        return (
            f"{text} At rung {top['rung']} it is {words.spread(top, 'abm')} against "
            f"{percent(top['ode'])}, a gap of {words.signed(top['gap'])} points. The largest "
            f"step, {words.signed(largest['step'])}, comes with rung {largest['rung']}: "
            f"{largest['assumption']}."
        )

    def summaries(self) -> dict[str, pd.DataFrame]:
        tables = {"Does rung 1 agree?": self._checks_table()}
        rows = self.ladder.merge(self.gaps)
        rows = rows[~rows["outcome"].str.startswith("attack_rate_")]
        for outcome, by_rung in rows.groupby("outcome", sort=False):
            words = self._words(str(outcome))
            tables[words.label.capitalize()] = pd.DataFrame(
                self._ladder_row(row, words) for _, row in by_rung.iterrows()
            )
        if self.runs["tests"].any():
            tables["What the agents' programme did"] = self._programme_table()
        return tables

    def _ladder_row(self, row: Any, words: Wording) -> dict[str, str]:
        models = {"model": "ode", "as published": "published"}
        unit = f" ({words.gap_unit})" if words.gap_unit else ""
        return {
            "rung": f"{row['rung']}. {row['assumption']}",
            **{title: words.value(row[key]) for title, key in models.items() if key in row},
            "agents": words.spread(row, "abm"),
            f"step in the gap{unit}": words.spread(row, "step"),
        }

    def _programme_table(self) -> pd.DataFrame:
        totals = self.runs.groupby("rung").sum().iloc[1:]
        person_days = self.runs.groupby("rung").size().iloc[1:] * self.details["agents"]
        person_days *= self.daily["day"].nunique() - 1

        def ratio(above: str, below: str) -> pd.Series:
            return totals[above] / totals[below].where(totals[below] > 0)

        columns = {
            "infections diagnosed": ratio("infections_diagnosed", "infections").map(percent),
            "notices per diagnosis": ratio("contacts_traced", "diagnoses").map(number),
            "infections traced by their source": ratio(
                "infected_contacts_traced", "infections"
            ).map(percent),
            "time in quarantine": (totals["quarantine_days"] / person_days).map(percent),
        }
        return pd.DataFrame(columns).reset_index()

    def charts(self) -> list[Chart]:
        rungs = int(self.ladder["rung"].max())
        closest = min(rungs, _LAST_WELL_MIXED)
        found = [
            Chart(
                "curves",
                f"{_BOTH_SIDES}, in a band that holds 95% of their runs.",
                lambda figure: charts.curves(figure, self, self.details["population"]),
                (9, 0.7 + 1.55 * rungs),
            ),
            charts.compartments_chart(
                self,
                closest,
                self._model.compartments,
                f"The fullest compartments at rung {closest}. {_BOTH_SIDES}.",
            ),
        ]
        waterfall = Chart(
            "waterfall",
            "The gap is the agents' figure less the model's. Each bar is what one rung adds to "
            "it, with its 95% interval, so the bars add up to the whole. A rung's bar holds "
            "given those before it: in another order, the split would differ.",
            lambda figure: charts.waterfall(figure, self.gaps, self._words),
        )
        return found if rungs == 1 else [waterfall, *found]

    def assumptions(self) -> list[str]:
        testing, tracing = load_translation(self._model.name).differences
        causes = (_FIRST_RUNG, testing, tracing, _ON_GRAPHS, _BELL_SHAPED)
        steps = self.gaps.query("outcome == 'attack_rate'").itertuples()
        words = self._words("attack_rate")
        return [
            f"{self._model.title}. The agents take its parameters, and nothing is fitted.",
            self._sampling(),
            *(
                f"Rung {row.rung}, {row.assumption} ({words.signed(row.step)} points of attack "
                f"rate). {cause}"
                for row, cause in zip(steps, causes, strict=False)
            ),
        ]


class TableResult(Comparison):
    kind = "compare_table"
    title = "The agents against your own model"

    def finding(self) -> str:
        text = verdict_text(self.checks, self._words, "your table")
        for _, row in self.ladder.query("outcome == 'attack_rate'").iterrows():
            text += (
                f" Their attack rate is {self._words('attack_rate').spread(row, 'abm')}, against "
                f"the table's {percent(row['ode'])}."
            )
        return text

    def summaries(self) -> dict[str, pd.DataFrame]:
        return {"Does it agree?": self._checks_table()}

    def charts(self) -> list[Chart]:
        caption = f"{_BOTH_SIDES}, in a band that holds 95% of their runs."
        return [charts.compartments_chart(self, 1, self.details["compartments"], caption)]

    def assumptions(self) -> list[str]:
        return [self._sampling(), *self.details["assumptions"]]
