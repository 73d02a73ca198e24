"""The scenario's [vaccination], and the order in which doses are offered."""

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from abm.errors import SetupError
from abm.groups import ByGroup, by_group, grouping_of, members_of, require_attributes
from abm.stages import Stage, require_a_mild_exit, severe_exits
from abm.values import Amount, OneOrTable, Share, Timed
from networks.network import Network

OLDEST_FIRST = "oldest"


class Vaccination(Timed, frozen=True):
    """One dose a person, offered whatever their infection status. Protection does not wane."""

    daily_doses: OneOrTable[Amount] = Field(
        0, description="Doses a day, or a table of them from each day or date on."
    )
    efficacy: Share = Field(1, description="Share of the hazard removed at each contact.")
    efficacy_against_severe: Share = Field(
        0, description="Share of the chance of admission, or of death at home, removed if infected."
    )
    delay_days: Amount = Field(0, description="From the dose to protection.")
    uptake: ByGroup[Share] = Field(1, description="Share who accept. It may vary by age and risk.")
    priority: tuple[str, ...] = Field(
        (),
        description="Groups in the order served, written as for screening; `oldest` orders all "
        "who are left by age. Ties, and everyone else, go at random.",
    )

    def check_suits(self, graph: dict[str, Stage]) -> None:
        if self.efficacy_against_severe:
            at_home = [stage for stage in graph.values() if not stage.hospitalized]
            worsening = [stage for stage in at_home if severe_exits(stage, graph)]
            require_a_mild_exit("vaccination.efficacy_against_severe", worsening, graph)

    def order(self, network: Network, rng: np.random.Generator) -> NDArray[np.int64]:
        """Everyone who would accept a dose, first served first."""
        people, uptake = network.people, by_group(self.uptake)
        require_attributes("vaccination.uptake", uptake, people)
        accepts = rng.random(people.size) < uptake[grouping_of(people).group]
        ranks: list[NDArray[np.generic]] = []
        is_served = np.zeros(people.size, np.bool_)
        for group in self.priority:
            if group != OLDEST_FIRST:
                is_served = is_served | members_of("vaccination.priority", group, network)
                ranks.append(~is_served)
            elif people.age is None:
                raise SetupError("vaccination.priority goes by age, so people need ages.")
            else:
                ranks.append(np.where(is_served, 0, -people.age.astype(np.int16)))
        order = np.lexsort([rng.random(people.size), *reversed(ranks)])
        return order[accepts[order]]
