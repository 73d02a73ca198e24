"""A calibration's posterior, as draws of a scenario."""

from pathlib import Path

from edgetrace.errors import InputError
from edgetrace.results import load_result
from edgetrace.scenario.changing import with_changes
from edgetrace.scenario.model import Scenario
from edgetrace.validation import validate

WEIGHT = "weight"


def with_posterior(scenario: Scenario, folder: Path) -> Scenario:
    """Each replicate takes one row of `posterior.csv`, whose columns are keys and `weight`."""
    fit = load_result(folder)
    if "posterior" not in fit.table_names or fit.scenario_toml is None:
        raise InputError(
            f"{folder} holds no posterior of a scenario. Give --posterior the folder that "
            "`edgetrace calibrate SCENARIO` wrote."
        )
    samples = fit.posterior
    weights = {"weights": samples[WEIGHT].tolist()} if WEIGHT in samples else {}
    draws = {
        key: {"distribution": "sample", "values": samples[key].tolist(), **weights}
        for key in samples.columns.drop(WEIGHT, errors="ignore")
    }
    tree = scenario.model_dump(exclude_unset=True)
    # Setting the keys ends the draws that they replace, as that of beta by a reproduction number.
    others = with_changes(tree, dict.fromkeys(draws, 0)).get("draws", {})
    return validate(
        Scenario, tree | {"draws": others | draws}, source=str(folder / "posterior.csv")
    )
