"""Numbers as people write them: decimal commas, grouped thousands, percentages."""

import re
import unicodedata
from collections.abc import Iterable

MISSING = frozenset(
    ["", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "<na>", "-", "–", "—", ".", "..", "?"]
)


def _spelling(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?\d{{1,3}})?(?: ?%)?", re.ASCII)


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_number(cell: str) -> bool:
    return any(spelling.fullmatch(_plain(cell)) for spelling in _SPELLINGS.values())


def reads_either_way(cell: str) -> bool:
    """Whether the one mark may be decimal or may group thousands, as in 1,234."""
    return _EITHER_WAY.fullmatch(_plain(cell)) is not None


def shown_decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way."""
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark, way in _SPELLINGS.items() if way.fullmatch(_plain(cell))]
            if len(marks) == 1:
                return marks[0]
    return None


def parse_number(cell: str, decimal: str) -> float | None:
    """NaN for a missing value, and None for a cell that is no number."""
    if is_missing(cell):
        return float("nan")
    text = _plain(cell)
    if not _SPELLINGS[decimal].fullmatch(text):
        return None
    group = "," if decimal == "." else "."
    digits = text.replace(group, "").replace(" ", "").replace("'", "").replace(",", ".")
    return float(digits[:-1]) / 100 if digits.endswith("%") else float(digits)


def _plain(cell: str) -> str:
    if cell.isascii():
        return cell
    # A superscript is a footnote mark, which must not become a digit.
    if any(unicodedata.category(character) == "No" for character in cell):
        return cell
    return unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
