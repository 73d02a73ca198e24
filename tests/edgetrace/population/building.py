from edgetrace.population.build import build_network
from edgetrace.population.settings import LayerSettings, PopulationSettings
from edgetrace.validation import validate


def build(population=None, layers=None, start=None):
    """A network from the plain tables of a scenario."""
    layers = {name: validate(LayerSettings, layer) for name, layer in (layers or {}).items()}
    return build_network(validate(PopulationSettings, population or {}), layers, start)
