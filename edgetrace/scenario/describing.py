"""A scenario in plain sentences, for the readers of a report."""

from collections.abc import Callable, Iterator
from typing import Any

from abm.durations import describe
from abm.groups import by_group
from abm.restrictions import Stay
from abm.testing import Testing
from abm.tracing import Tracing
from edgetrace.formatting import joined, percent
from edgetrace.scenario.model import Scenario
from networks.network import Network


def assumptions(scenario: Scenario, network: Network) -> list[str]:
    since = f" from {scenario.start.day} {scenario.start:%B %Y}" if scenario.start else ""
    layers = joined(layer.name for layer in network.layers)
    disease = scenario.disease
    sentences = [
        f"{network.people.size:,} people meet in the layers {layers}, for {scenario.days:,} "
        f"days{since}.",
        f"An infection passes through the stages {joined(disease.graph())}. Beta is "
        f"{disease.beta:g} per contact-day.",
        *(_testing(scenario.testing) if scenario.testing else ["Nobody is tested."]),
        _stay("People who test positive", "isolate", scenario.isolation),
        *(_tracing(scenario.tracing) if scenario.tracing else ["Nobody is traced."]),
    ]
    if scenario.tracing:
        sentences.append(_stay("Contacts who are reached", "quarantine", scenario.quarantine))
    others = [
        key for key in ("flu", "imports", "vaccination", "hospital") if getattr(scenario, key)
    ]
    others += [f"the policy '{name}'" for name in scenario.policies]
    if others:
        sentences.append(f"Also on, as scenario.toml sets out below: {joined(others)}.")
    if scenario.draws:
        sentences.append(
            f"Each replicate draws its own {joined(scenario.draws)}, in place of any value above."
        )
    else:
        sentences.append("Intervals show chance alone: the parameters are taken as known.")
    return sentences


def _by_name(value: Any, say: Callable[[Any], str]) -> str:
    if not isinstance(value, dict):
        return say(value)
    return joined(f"{say(each)} ({name})" for name, each in value.items())


def _capacity(capacity: Any, what: str) -> str:
    if isinstance(capacity, dict):
        return f"The number of {what} a day is limited, by date, and the rest queue."
    return f"There are at most {capacity:,.10g} {what} a day, and the rest queue."


def _testing(testing: Testing) -> Iterator[str]:
    if testing.symptomatic_probability:
        yield (
            f"{percent(testing.symptomatic_probability)} of people with symptoms seek a test, "
            f"{describe(testing.seek_delay_days)} after onset."
        )
    also = {
        "people with symptoms, at a daily rate": testing.symptomatic_rate_per_day,
        "patients on admission": testing.admission_probability,
        "contacts": testing.traced_probability or testing.quarantined_rate_per_day,
        "a screened group": testing.screening,
        "people at random": testing.random_rate_per_day or testing.spare_capacity_at_random,
    }
    if any(also.values()):
        yield f"Tests go to {joined(who for who, is_on in also.items() if is_on)}."
    yield (
        f"A test has a sensitivity of {_by_name(testing.sensitivity, percent)} in the detectable "
        f"stages and a specificity of {percent(testing.specificity)}. Its result takes "
        f"{describe(testing.result_delay_days)}. Someone who has recovered by the time of the "
        "sample is no longer detectable."
    )
    if testing.daily_capacity is not None:
        each = testing.capacity_per_people
        yield _capacity(
            testing.daily_capacity, f"tests for each {each:,.0f} people" if each else "tests"
        )


def _tracing(tracing: Tracing) -> Iterator[str]:
    trigger = "a positive result" if tracing.trigger == "positive" else "the onset of symptoms"
    yield (
        f"Tracers reach {_by_name(tracing.probability, percent)} of the people whom a case met "
        f"from {describe(tracing.window_days)} before onset, infected or not. The notice comes "
        f"{_by_name(tracing.delay_days, describe)} after {trigger}."
    )
    also = {
        "an app": tracing.app,
        "notices to whole households": tracing.household,
        f"contacts of contacts, to depth {tracing.depth}": tracing.depth > 1,
        "a longer window, to find the source": tracing.backward_window_days,
    }
    if any(also.values()):
        yield f"Tracing also uses {joined(way for way, is_on in also.items() if is_on)}."
    if tracing.daily_capacity is not None:
        yield _capacity(tracing.daily_capacity, "index cases traced")


def _stay(who: str, verb: str, stay: Stay | None) -> str:
    if stay is None:
        return f"{who} do not {verb}."
    if getattr(stay, "daily_testing", False):
        return f"{who} are tested daily for {describe(stay.days)}, and do not {verb}."
    return (
        f"{who} {verb} for {describe(stay.days)}, which cuts their contact by "
        f"{_by_name(stay.contact_reduction, percent)}. {percent(stay.compliance)} of them comply."
    )


def cautions(scenario: Scenario) -> list[str]:
    """Where a valid scenario may not say what its author or its reader thinks."""
    found = []
    homes = [name for name, each in scenario.layers.items() if _is_home(name, each.kind_for(name))]
    stays = [stay for stay in (scenario.isolation, scenario.quarantine) if stay]
    if homes and any(_is_one_reduction(stay) for stay in stays):
        found.append(
            "Isolation and quarantine cut contact at home as much as anywhere else here, which "
            "flatters the programme. To leave homes as they are, set "
            f"isolation.contact_reduction.{homes[0]} and quarantine.contact_reduction.{homes[0]} "
            "to 0."
        )
    testing, initial = scenario.testing, scenario.initial
    tests_contacts = testing is not None and testing.traced_probability
    if scenario.tracing and not (scenario.quarantine or tests_contacts):
        found.append(
            "Contacts are traced, but nothing follows from it: there is no [quarantine] table, "
            "and testing.traced_probability is 0."
        )
    has_shares = any(by_group(share).any() for share in initial.stage_shares.values())
    if not (initial.infected or initial.infected_ids or has_shares or scenario.imports):
        found.append("Nobody is infected at the start: set initial.infected.")
    return found


def _is_home(name: str, kind: str | None) -> bool:
    return kind == "households" or name == "home"


def _is_one_reduction(stay: Stay) -> bool:
    return not isinstance(stay.contact_reduction, dict) and stay.contact_reduction > 0
