"""The model that one browser tab steps."""

import threading
from functools import lru_cache
from typing import Any

import pandas as pd

from edgetrace.dashboard_app.town import Town
from edgetrace.mesa_model.model import MesaModel

# In case a frame is never finished, as when the tab is closed.
_LONGEST_WAIT_SECONDS = 10


class Tab:
    """What a browser tab's models share. Play steps in one thread, and another may be drawing."""

    def __init__(self, programme: dict[str, Any] | None = None) -> None:
        self.programme = programme or {}
        """The sliders' settings."""
        self.held_still = threading.Lock()
        self.is_drawn = threading.Event()
        """Solara starts a frame again if the day changes under it, so steps wait for this."""
        self.is_drawn.set()


class WatchedModel(MesaModel):
    """The town under the tab's programme. SolaraViz makes a new one at each Reset."""

    def __init__(self, town: Town, tab: Tab, replicate: int = 0) -> None:
        super().__init__(
            town.scenario,
            settings=tab.programme,
            replicate=replicate,
            events=True,
            network=town.graph,
            quiet=True,
        )
        self.town, self.tab, self.replicate = town, tab, replicate

    def step(self) -> None:
        self.tab.is_drawn.wait(_LONGEST_WAIT_SECONDS)
        with self.tab.held_still:
            super().step()
            self.running = not self.simulation.is_finished

    def replayed(self) -> "WatchedModel":
        """The same epidemic on the same day, had the tab's programme held from the start."""
        # In a tab of its own until it has caught up, so that it waits for no frame.
        twin = WatchedModel(self.town, Tab(self.tab.programme), self.replicate)
        while twin.day < self.day:
            twin.step()
        twin.tab = self.tab
        return twin

    def days(self) -> pd.DataFrame:
        return self.datacollector.get_model_vars_dataframe()

    def days_without_tracing(self) -> pd.DataFrame:
        """To the end of the run, so that the axes can be fixed from the start."""
        return _without_tracing(self.town, self.replicate)


@lru_cache(maxsize=32)
def _without_tracing(town: Town, replicate: int) -> pd.DataFrame:
    model = MesaModel(
        town.scenario, tracing=None, replicate=replicate, network=town.graph, quiet=True
    )
    model.run_model()
    return model.datacollector.get_model_vars_dataframe()
