"""People, and who meets whom on which day.

A `Network` is `People` and their layers. `networks.synthetic` draws both from age distributions
and contact matrices, `networks.graphs` converts to and from networkx, and `networks.description`
measures a layer.
"""

from networks.calendar import Calendar
from networks.errors import NetworkError
from networks.layers import AcquaintanceLayer, EdgeLayer, MeasuredLayer, WellMixedLayer
from networks.network import Network
from networks.people import People

__all__ = [
    "AcquaintanceLayer",
    "Calendar",
    "EdgeLayer",
    "MeasuredLayer",
    "Network",
    "NetworkError",
    "People",
    "WellMixedLayer",
]
