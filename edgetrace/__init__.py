"""Testing and contact tracing, person by person, on layered contact graphs.

>>> import edgetrace as et
>>> result = et.run("austin", replicates=20)  # doctest: +SKIP
>>> result.plot()  # doctest: +SKIP
"""

from importlib import import_module
from typing import Any

from edgetrace.shadowing import refuse_shadowed_packages

__version__ = "0.1.0"

refuse_shadowed_packages()

# Names load on first use, so that `edgetrace --help` need not wait for numba or pandas.
_MODULE_OF = {
    "InputError": "edgetrace.errors",
    "MesaModel": "edgetrace.mesa_model.model",
    "Result": "edgetrace.results",
    "Scenario": "edgetrace.scenario.model",
    "Simulation": "abm.simulation",
    "aggregate": "edgetrace.studies.compare.study",
    "baseline": "edgetrace.studies.baseline",
    "calibrate": "edgetrace.studies.calibrate",
    "dashboard": "edgetrace.studies.dashboard",
    "compare": "edgetrace.studies.compare.study",
    "experiment_options": "edgetrace.experimenting",
    "init": "edgetrace.studies.init",
    "load_result": "edgetrace.results",
    "load_scenario": "edgetrace.scenario.loading",
    "network": "edgetrace.studies.network",
    "read_counts": "edgetrace.readers.series",
    "report": "edgetrace.studies.report",
    "run": "edgetrace.studies.run",
    "sensitivity": "edgetrace.studies.sensitivity.study",
    "simulate": "edgetrace.studies.simulate",
    "sweep": "edgetrace.studies.sweep",
    "translate": "edgetrace.studies.compare.study",
}

__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'edgetrace' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return __all__
