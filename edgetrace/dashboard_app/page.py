"""The page: SolaraViz's controls at the side, and the sliders, totals and figures beside them."""

from collections import ChainMap
from functools import partial
from pathlib import Path

import solara
from mesa.visualization import SolaraViz
from mesa.visualization.utils import update_counter

from edgetrace.dashboard_app.curves import Curves
from edgetrace.dashboard_app.town import Town
from edgetrace.dashboard_app.town_picture import contacts_svg, key_html, people_svg
from edgetrace.dashboard_app.watched import Tab, WatchedModel
from edgetrace.studies.agents.result import OUTCOME_LABELS

_STYLE = Path(__file__).with_name("page.css")
_TOTALS = ("infections", "diagnoses", "contacts_traced", "quarantine_days")
_LAST_REPLICATE = 19


@solara.component
def town_page(town: Town) -> None:
    tab = solara.use_memo(Tab, [])
    first_model = solara.use_memo(lambda: WatchedModel(town, tab), [])
    model: solara.Reactive[WatchedModel] = solara.use_reactive(first_model)
    positions = solara.use_reactive({slider.key: slider.start for slider in town.sliders})
    replicate = {"type": "SliderInt", "value": 0, "min": 0, "max": _LAST_REPLICATE, "step": 1}
    parameters = {
        "town": town,
        "tab": tab,
        "replicate": replicate | {"label": "Replicate (at Reset)"},
    }

    def move(key: str, position: int) -> None:
        positions.value = positions.value | {key: position}
        settings = (slider.setting(positions.value[slider.key]) for slider in town.sliders)
        tab.programme = dict(ChainMap(*settings))
        model.value = model.value.replayed()

    solara.Title("edgetrace")
    solara.Style(_STYLE)
    SolaraViz(model, model_params=parameters, name="edgetrace: testing and tracing in a small town")
    with solara.Div(classes=["town"]):
        with solara.Div(classes=["sliders"]):
            for slider in town.sliders:
                position = positions.value[slider.key]
                with solara.Div(classes=["slider", slider.title.lower()]):
                    solara.Text(f"{slider.title}: {slider.text(position)}")
                    solara.SliderInt(
                        "",
                        value=position,
                        max=len(slider.values) - 1,
                        on_value=partial(move, slider.key),
                        thumb_label=False,
                    )
        _today(model.value)
        for note in (*_advice(town), *town.notes):
            solara.Text(note, classes=["note"])


@solara.component
def _today(model: WatchedModel) -> None:
    update_counter.get()
    model.tab.is_drawn.clear()
    solara.use_effect(model.tab.is_drawn.set)
    contacts = solara.use_memo(lambda: contacts_svg(model), [])
    curves = solara.use_memo(lambda: Curves(has_tracing=bool(model.town.sliders)), [])
    untraced = model.days_without_tracing()
    with model.tab.held_still:
        day, date, days = model.day, model.simulation.date, model.days()
        people, key = people_svg(model), key_html(model)
    with solara.Div(classes=["totals"]):
        _total("day", f"Day {day}", f"{date.day} {date:%B %Y}" if date else "")
        for name in _TOTALS:
            label = OUTCOME_LABELS[name]
            if name == "infections" and model.town.sliders:
                label += f" ({untraced[name][day]:,.0f} with no tracing)"
            _total(name, f"{days[name][day]:,.0f}", label)
    with solara.Div(classes=["figures"]):
        with solara.Div():
            with solara.Div(classes=["network"]):
                solara.HTML(unsafe_innerHTML=contacts, classes=["contacts"])
                solara.HTML(unsafe_innerHTML=people, classes=["people"])
            solara.HTML(unsafe_innerHTML=key, classes=["key"])
        solara.HTML(unsafe_innerHTML=curves.svg(days, untraced), classes=["curves"])


def _total(name: str, value: str, label: str) -> None:
    with solara.Div(classes=["total", name]):
        solara.Text(value, classes=["value"])
        solara.Text(label)


def _advice(town: Town) -> list[str]:
    replay = "A slider replays this same epidemic from day 0 with the new value. "
    return [
        replay * bool(town.sliders)
        + "One run of a small town is mostly chance: measure an effect with edgetrace sweep."
    ]
