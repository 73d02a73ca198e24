"""The ranges of `--fit` and `--range`: each key's distribution, and values drawn from them."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from calibration.priors import Prior
from edgetrace.errors import InputError
from edgetrace.formatting import assignments
from edgetrace.keys import Tree, parse_value, plain, split_assignment
from edgetrace.validation import validate

FORM = "KEY=LOW:HIGH"
MOST_KEYS = 50
_LOG = "log"


def parse_ranges(texts: Iterable[str] | None) -> Tree:
    """`KEY=LOW:HIGH`, `KEY=LOW:HIGH:log` or `KEY={ distribution = ... }`, repeated."""
    ranges: Tree = {}
    for text in texts or ():
        key, value = split_assignment(text, FORM)
        if key in ranges:
            raise InputError(f"{key} is given two ranges: keep one.")
        is_table = value.lstrip().startswith("{")
        ranges[key] = parse_value(value) if is_table else tuple(map(parse_value, value.split(":")))
    return ranges


def wrapped_key(key: str, width: int) -> str:
    """Broken into lines after its dots, to label an axis."""
    lines = textwrap.fill(key.replace(".", ". "), width, break_long_words=False)
    return lines.replace(". ", ".")


@dataclass(frozen=True)
class Ranges:
    priors: Mapping[str, Prior]
    whole_keys: frozenset[str]
    """Those that take only whole numbers."""

    @classmethod
    def of(cls, given: Mapping[str, Any], is_whole: Callable[[str], bool]) -> "Ranges":
        """Each range is (low, high), (low, high, "log"), or the keys of a `Prior`."""
        if not isinstance(given, Mapping):
            raise InputError("Give ranges as a dictionary, such as {'disease.beta': (0.01, 0.1)}.")
        if len(given) > MOST_KEYS:
            raise InputError(f"{len(given)} keys have ranges, past the limit of {MOST_KEYS}.")
        priors = {key: _prior(key, plain(value)) for key, value in given.items()}
        whole_keys = frozenset(filter(is_whole, priors))
        for key in whole_keys:
            if priors[key].low % 1 or priors[key].high % 1:
                raise InputError(f"{key} takes whole numbers: make both ends of its range so.")
        return cls(priors, whole_keys)

    def values(self, shares: ArrayLike) -> pd.DataFrame:
        """A column for each key, holding its quantiles at that column of `shares`."""
        columns = zip(self.priors, np.transpose(shares), strict=True)
        return pd.DataFrame({key: self._quantile(key, column) for key, column in columns})

    def _quantile(self, key: str, shares: ArrayLike) -> Any:
        prior = self.priors[key]
        if key not in self.whole_keys:
            return prior.quantile(shares)
        # Without the extra halves, rounding would give each end half of its due.
        wider = prior.model_copy(update={"low": prior.low - 0.5, "high": prior.high + 0.5})
        return np.rint(wider.quantile(shares)).clip(prior.low, prior.high).astype(np.int64)

    def middle(self) -> dict[str, float]:
        return {key: self._quantile(key, 0.5).item() for key in self.priors}

    def extremes(self) -> Iterator[dict[str, float]]:
        """Each key at each of its ends, with the others in the middle."""
        middle = self.middle()
        for key, prior in self.priors.items():
            for end in (prior.low, prior.high):
                yield middle | {key: round(end) if key in self.whole_keys else end}

    def words(self, flag: str) -> list[str]:
        """As the words of a command."""
        return assignments(flag, {key: _as_typed(prior) for key, prior in self.priors.items()})

    def sentence(self) -> str:
        return "; ".join(f"{key}, {prior}" for key, prior in self.priors.items())

    def refuse_settings(self, settings: Mapping[str, Any]) -> None:
        for key in self.priors.keys() & settings.keys():
            raise InputError(f"{key} is set and also has a range: drop one of the two.")


def _prior(key: str, value: Any) -> Prior:
    if isinstance(value, list | tuple) and len(value) >= 2 and list(value[2:]) in ([], [_LOG]):
        name = "loguniform" if value[2:] else "uniform"
        value = {"distribution": name, "low": plain(value[0]), "high": plain(value[1])}
    if not isinstance(value, Mapping):
        raise InputError(
            f"Cannot read the range of {key}. Write it as {key}=LOW:HIGH, or LOW:HIGH:{_LOG}; in "
            "Python, as (low, high)."
        )
    return validate(Prior, value, source=f"The range of {key}")


def _as_typed(prior: Prior) -> Any:
    endings = {"uniform": "", "loguniform": f":{_LOG}"}
    if prior.distribution not in endings:
        return prior.model_dump(exclude_none=True)
    return f"{prior.low:.15g}:{prior.high:.15g}{endings[prior.distribution]}"
