"""The two things whose sensitivity can be studied, behind one interface."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from compartments import load_model
from edgetrace.errors import InputError
from edgetrace.keys import with_given
from edgetrace.ranges import Ranges
from edgetrace.running.prepared import Prepared
from edgetrace.scenario.describing import cautions
from edgetrace.scenario.loading import ScenarioSource, load_scenario
from edgetrace.scenario.writing import toml_text
from edgetrace.studies.agents.result import OUTCOME_LABELS
from edgetrace.studies.baseline import DEFAULT_SEED, model_parameters
from edgetrace.studies.variants import Measure, Run, Variants, scenario_ranges
from networks.keyed import key_of

LEAST_REPLICATES = 2
"""Noise is measured between the replicates of each point."""
_PEAKS = ("infected", "hospitalized")


@dataclass(frozen=True, eq=False)
class Subject:
    name: str
    """As it stands in a sentence."""
    ranges: Ranges
    outcomes: list[str]
    shared: Any
    measure: Measure
    """Takes `shared` and a run, and returns each of `outcomes`."""
    seed: int
    replicates: int
    toml: str
    assumptions: list[str]
    warnings: list[str]
    notes: list[str] = field(default_factory=list)
    inputs: dict[str, str] = field(default_factory=dict)


def scenario_subject(
    source: ScenarioSource,
    given: Mapping[str, Any],
    settings: Mapping[str, Any],
    replicates: int | None,
    seed: int | None,
    *,
    workers: int | None,
    client: Any,
    quiet: bool,
) -> Subject:
    wanted = load_scenario(source, settings=with_given(settings, seed=seed))
    ranges = scenario_ranges(given, wanted)
    ranges.refuse_settings(settings)
    prepared = Prepared(wanted, quiet=quiet)
    variants = Variants(prepared, ranges)
    variants.check(workers, client)
    notes = [*prepared.notes, *variants.notes(wanted)]
    if wanted.draws.keys() - given.keys():
        notes.append("The variance that the scenario's own [draws] cause is counted as noise.")
    return Subject(
        name="the scenario",
        ranges=ranges,
        outcomes=[*OUTCOME_LABELS, *(f"peak_{stock}" for stock in _PEAKS)],
        shared=variants,
        measure=_run_agents,
        seed=wanted.seed,
        replicates=replicates or LEAST_REPLICATES,
        toml=prepared.scenario.to_toml(),
        assumptions=variants.assumptions(),
        warnings=[*prepared.built.warnings, *cautions(wanted.with_settings(ranges.middle()))],
        notes=notes,
        inputs=prepared.inputs,
    )


def _run_agents(variants: Variants, run: Run) -> NDArray[np.float64]:
    outcome = variants.engine(run, "sensitivity").finish()
    (totals,) = outcome.totals
    peaks = [outcome.daily[stock].max() for stock in _PEAKS]
    return np.array([*(totals[name] for name in OUTCOME_LABELS), *peaks], np.float64)


def model_subject(
    name: str,
    given: Mapping[str, Any],
    settings: Mapping[str, Any],
    replicates: int | None,
    seed: int | None,
) -> Subject:
    model = load_model(name)
    if replicates and model.sample is None:
        raise InputError(f"The {name} model is deterministic: leave out --replicates.")
    fields = model.parameters.model_fields
    ranges = Ranges.of(given, lambda key: key in fields and fields[key].annotation is int)
    ranges.refuse_settings(settings)
    ends = [model_parameters(model, {**settings, **numbers}) for numbers in ranges.extremes()]
    seed = DEFAULT_SEED if seed is None else seed
    form = "stochastic form" if replicates else "equations, which have no noise"
    return Subject(
        name=f"the {name} model",
        ranges=ranges,
        outcomes=list(model.headline(ends[0], model.solve(ends[0]))),
        shared=name,
        measure=partial(_solve_model, dict(settings), seed if replicates else None),
        seed=seed,
        replicates=replicates or 1,
        toml=toml_text(model_parameters(model, settings).model_dump()),
        assumptions=[f"The model is that of {model.title}. These are results of its {form}."],
        warnings=list(dict.fromkeys(each for end in ends for each in model.cautions(end))),
    )


def _solve_model(
    settings: Mapping[str, Any], seed: int | None, name: str, run: Run
) -> NDArray[np.float64]:
    """With a seed, in its stochastic form."""
    model = load_model(name)
    parameters = model_parameters(model, {**settings, **run.numbers})
    if model.sample and seed is not None:
        daily = model.sample(parameters, 1, int(key_of(seed, run.stream)))
    else:
        daily = model.solve(parameters)
    return np.array(list(model.headline(parameters, daily).values()), np.float64)
