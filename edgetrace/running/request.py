"""What `run` and `sweep` share: from the user's arguments to a result, saved if asked."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

import edgetrace
from abm.simulation import Hook
from edgetrace import folders, formatting
from edgetrace.errors import InputError
from edgetrace.keys import with_given
from edgetrace.population import export
from edgetrace.progress import offering_to_resume
from edgetrace.results import SCENARIO_FILE, Result, load_result
from edgetrace.running.batch import Batch, Tables
from edgetrace.running.prepared import Prepared
from edgetrace.scenario.describing import assumptions, cautions
from edgetrace.scenario.loading import ScenarioSource, load_scenario
from edgetrace.scenario.model import Scenario
from edgetrace.scenario.posterior import with_posterior
from edgetrace.scenario.presets import DEFAULT_PRESET
from edgetrace.scenario.writing import toml_text
from networks.network import Network

Kind = TypeVar("Kind", bound=Result)


def as_network(network: Any) -> Network | None:
    if network is None or isinstance(network, Network):
        return network
    if not hasattr(network, "adjacency"):
        raise InputError(f"network= takes a networkx graph, not a {type(network).__name__}.")
    from networks.graphs import from_networkx

    return from_networkx(network)


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `run`, which says what each means."""

    source: ScenarioSource | None
    settings: Mapping[str, Any] | None
    replicates: int | None
    seed: int | None
    events: bool
    posterior: str | Path | None
    network: Any
    hooks: Sequence[Hook]
    workers: int | None
    client: Any
    out: str | Path | None
    resume: bool
    overwrite: bool
    quiet: bool

    def scenario(self) -> Scenario:
        if self.resume and (self.out is None or self.hooks):
            raise InputError("resume needs out, to name the folder, and cannot check hooks.")
        if self.out is not None:
            folders.check_free(Path(self.out), overwrite=self.overwrite or self.resume)
        settings = with_given(self.settings, replicates=self.replicates, seed=self.seed)
        source = self.source if self.source is not None else self.posterior or DEFAULT_PRESET
        scenario = load_scenario(source, settings=settings)
        if self.posterior is None:
            return scenario
        # Setting the keys again ends their draws, since what the user sets must win.
        return with_posterior(scenario, Path(self.posterior)).with_settings(settings)

    def prepare(self, scenario: Scenario) -> Prepared:
        return Prepared(scenario, network=as_network(self.network), quiet=self.quiet)

    def carry_out(
        self,
        kind: type[Kind],
        prepared: Prepared,
        arms: Sequence[Scenario],
        arm_keys: pd.DataFrame,
        analyse: Callable[[Tables], Tables],
        words: Sequence[str] = (),
        details: Mapping[str, Any] | None = None,
        warnings: Sequence[str] = (),
    ) -> Kind:
        """Run the arms. `words` are the command's own options, and `analyse` adds its tables."""
        batch = Batch(
            prepared, arms, arm_keys, self.events, self.hooks, self.workers, self.client, self.quiet
        )
        inputs = prepared.inputs | {
            str(path): folders.checksum(path)
            for path in {path for arm in arms for path in arm.files()}
            if str(path) not in prepared.inputs
        }
        network_tables, scenario_toml = _stored_scenario(prepared)
        identity = {
            **prepared.scenario.tree(),
            "the command": [kind.kind, *words, self.events],
            "the version of edgetrace": edgetrace.__version__,
            "the file": inputs,
            "the network": [_digest(table.to_csv()) for table in network_tables.values()],
        }
        fingerprint = _digest(json.dumps(identity, default=str, sort_keys=True))
        if (finished := self._finished_before(fingerprint)) and isinstance(finished, kind):
            return finished
        folder, parts = None if self.out is None else Path(self.out), None
        if folder is not None:
            parts = folders.open_unfinished(
                folder, identity, resume=self.resume, overwrite=self.overwrite
            )
        with offering_to_resume(folder):
            tables = batch.run(parts)
            warnings = [*warnings, *batch.warnings, *cautions(arms[-1]), *self._fit_cautions()]
            shared = self._details(kind, prepared, words, warnings)
            result = kind(
                tables | analyse(tables) | network_tables,
                shared | {"inputs": inputs, "fingerprint": fingerprint, **(details or {})},
                scenario_toml,
            )
            if folder is not None:
                result.finish(folder)
        return result

    def _finished_before(self, fingerprint: str) -> Result | None:
        """Resuming what is already whole just opens it."""
        folder = Path(self.out or "")
        is_whole = (folder / folders.MANIFEST).exists() and not folders.is_under_way(folder)
        if not (self.resume and is_whole):
            return None
        result = load_result(folder)
        if result.details.get("fingerprint") != fingerprint:
            raise InputError(
                f"Cannot resume {folder}: it is finished, and its scenario, files or options were "
                "not these. Choose another --out."
            )
        return result

    def _fit_cautions(self) -> Iterator[str]:
        fit = {} if self.posterior is None else load_result(self.posterior).details
        if fit.get("is_matched") is False:
            yield f"The fit in {self.posterior} did not match its counts. See its report."
        if fit.get("scale", 1) != 1:
            yield (
                "Counts here are of the simulated people. For the population that was fitted, "
                f"multiply them by {formatting.number(fit['scale'])}."
            )

    def _details(
        self, kind: type[Result], prepared: Prepared, words: Sequence[str], warnings: list[str]
    ) -> dict[str, Any]:
        scenario, notes = prepared.scenario, list(prepared.notes)
        if self.hooks:
            notes.append("Python hooks acted between days. The command below leaves them out.")
        return {
            "seed": scenario.seed,
            "people": prepared.built.network.people.size,
            "assumptions": assumptions(scenario, prepared.built.network),
            "notes": notes,
            "warnings": warnings,
            "command": formatting.command_line(kind.kind, *self._source_words(), *words)
            + " --events" * self.events,
        }

    def _source_words(self) -> list[Any]:
        """What was typed; or, for what only Python can say, the scenario that is saved."""
        if not isinstance(self.source, str | Path | None) or self.network is not None:
            return [SCENARIO_FILE]
        words = [] if self.source is None else [self.source]
        words += formatting.assignments("--set", self.settings)
        for flag in ("replicates", "seed", "posterior"):
            if (value := getattr(self, flag)) is not None:
                words += [f"--{flag}", value]
        return words


def _stored_scenario(prepared: Prepared) -> tuple[dict[str, pd.DataFrame], str]:
    """A network that came from Python is saved with the results, so that they can be run again."""
    scenario, network = prepared.scenario, prepared.built.network
    if not prepared.has_given_network:
        return {}, scenario.to_toml()
    tables = {"people": export.people_table(network.people), "edges": export.edges_table(network)}
    return tables, toml_text(scenario.tree() | export.reading_keys(network, scenario.start))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
