"""networkx's own edge list, whose lines end in attributes: 1 2 {'weight': 0.5}."""

import re
from pathlib import Path

import numpy as np

from edgetrace.readers.cells import Column
from edgetrace.readers.options import TableOptions
from edgetrace.readers.table import Table, filtered
from edgetrace.readers.text import decode
from edgetrace.readers.wording import fault

_SIGN = re.compile(rb"[ \t,;]\{('[^\n]*)?\}[ \t\r]*$", re.MULTILINE)
_LINE = re.compile(r"(.+?)([ \t,;])(.+?)\2\{(.*)\}")
_ATTRIBUTE = re.compile(r"'([^']+)': (?:np\.\w+\()?(?:'([^']*)'|([^,)]*))")
_MOST_ATTRIBUTES = 100


def has_attribute_lists(data: bytes) -> bool:
    lines = data[:4096].replace(b"\0", b"").splitlines()
    first = next((line for line in lines if line.strip() and not line.startswith(b"#")), b"")
    return _SIGN.search(first) is not None


def read_attribute_lists(path: Path, data: bytes, options: TableOptions) -> Table:
    """The attributes are matched as text, and never evaluated."""
    decoded = decode(path, data, options.encoding)
    rows, lines = [], []
    for number, line in enumerate(map(str.strip, decoded.text.split("\n")), start=1):
        if not line or line.startswith("#"):
            continue
        found = _LINE.fullmatch(line) if line.endswith("}") and len(line) < 1000 else None
        if not found or found[2] in found[3]:
            raise fault(path, number, "this is not two ids and their {attributes}. Correct it.")
        rows.append(found.group(1, 3, 4))
        lines.append(number)
    if not rows:
        raise fault(path, None, "it holds no rows of data.")
    a, b, lists = (Column.of(cells) for cells in zip(*rows, strict=True))
    parsed = {
        text: {name: word or number for name, word, number in _ATTRIBUTE.findall(text)}
        for text in lists.values
    }
    names = dict.fromkeys(name for attributes in parsed.values() for name in attributes)
    if len(names) > _MOST_ATTRIBUTES:
        raise fault(path, None, f"it has more than the limit of {_MOST_ATTRIBUTES} attributes.")

    def column(name: str) -> Column:
        return lists.changed(lambda text: parsed[text].get(name, "1" if name == "weight" else ""))

    columns = {"a": a, "b": b} | {name: column(name) for name in names if name not in ("a", "b")}
    options = options.model_copy(update={"decimal": "."})
    return filtered(Table(path, columns, np.array(lines, np.int32), options, notes=decoded.notes))
