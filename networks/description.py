"""Figures that describe a layer."""

from networks.layers import AcquaintanceLayer, EdgeLayer, Layer, MeasuredLayer, WellMixedLayer
from networks.matrices import ContactMatrix
from networks.people import People


def daily_share(layer: EdgeLayer) -> float:
    """The share of a layer's rows that are contacts on the average open day."""
    if isinstance(layer, MeasuredLayer):
        return 1 / layer.period_days
    return layer.meeting_probability if isinstance(layer, AcquaintanceLayer) else 1.0


def mean_daily_degree(layer: Layer, people: People) -> float:
    """Contacts of the average person, with edges or without, on the average open day."""
    if isinstance(layer, WellMixedLayer):
        return ContactMatrix(layer.contacts_per_day, layer.band_start_ages).mean_contacts(people)
    assert isinstance(layer, EdgeLayer)
    return 2 * len(layer.a) * daily_share(layer) / people.size
