"""Labels of age bands, such as 0-4, 5_9, [10,15), under 5 and 75+."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from edgetrace.readers.wording import counted, quoted
from networks.ages import band_labels
from networks.people import OLDEST_AGE

_AGE = r"(\d{1,3})(?:[.,]0)?"
_NOISE = re.compile(r"\b(aged?s?|years?|yrs?|old|ans|jahre)\b|^(age_?|[xy]_?)|(?<=\d)(y|yrs?)\b")
_RANGE = re.compile(rf"[\[(]?{_AGE} ?(?:[-–—_,;:]|to|\.\.?|à|bis) ?(<)?{_AGE}([\])])?")
_OPEN = re.compile(
    rf"{_AGE}[ _]?(?:\+|-|\.|plus|(?:and|or|&) (?:over|older|above|more|up))"
    rf"|(?:>=|≥|ge) ?{_AGE}|\[{_AGE}, ?inf[\])]"
)
_OVER = re.compile(rf"(?:>|over) ?{_AGE}")
_UNDER = re.compile(rf"(?:<|under|less than|lt) ?{_AGE}")
_UP_TO = re.compile(rf"(?:<=|≤|le) ?{_AGE}|{_AGE} (?:and|or) (?:under|younger|less)")


class BandError(ValueError):
    def __init__(self, position: int, message: str) -> None:
        super().__init__(message)
        self.position = position


@dataclass(frozen=True)
class Band:
    first: int
    last: int | None = None
    """None where the label gives no end."""


def parse_band(label: str) -> Band | None:
    text = " ".join(_NOISE.sub("", unicodedata.normalize("NFKC", label).lower()).split())
    if found := re.fullmatch(_AGE, text):
        return Band(int(found[1]))
    if found := _RANGE.fullmatch(text):
        excludes_last = bool(found[2]) or found[4] == ")"
        return Band(int(found[1]), int(found[3]) - excludes_last)
    if found := _OPEN.fullmatch(text) or _OVER.fullmatch(text):
        return Band(int(next(filter(None, found.groups()))))
    if found := _UP_TO.fullmatch(text):
        return Band(0, int(found[1] or found[2]))
    if found := _UNDER.fullmatch(text):
        return Band(0, int(found[1]) - 1)
    return None


def ordered_bands(labels: Sequence[str]) -> tuple[list[int], list[Band]]:
    """The labels' positions by rising age, and their bands, which must neither part nor overlap."""
    bands = []
    for position, label in enumerate(labels):
        band = parse_band(label)
        if band is None or band.first > min(
            OLDEST_AGE, band.first if band.last is None else band.last
        ):
            raise BandError(
                position,
                f"{quoted(label)} is not an age band. Write bands as 0-4 and 75+; a spreadsheet "
                "may have turned some into dates.",
            )
        bands.append(band)
    order = sorted(range(len(bands)), key=lambda position: bands[position].first)
    for earlier, later in pairwise(order):
        # After 18-64, "over 64" starts at 65, and so does "over 65".
        if bands[earlier].last == bands[later].first and re.search(r">[^=]|^over", labels[later]):
            bands[later] = Band(bands[later].first + 1)
        band, first = bands[earlier], bands[later].first
        if band.first == first or (band.last is not None and first - band.last not in (0, 1)):
            pair = f"{quoted(labels[earlier])} and {quoted(labels[later])}"
            raise BandError(
                later,
                f"the age bands {pair} overlap or leave a gap. Give each age once; "
                "`where` picks one set of rows out of several.",
            )
    return order, [bands[position] for position in order]


def bands_phrase(starts: tuple[int, ...]) -> str:
    labels = band_labels(starts)
    span = " to ".join(dict.fromkeys([labels[0], labels[-1]]))
    return f"{counted(len(starts), 'age band')}, {span}"
