"""GraphML and GEXF as two tables, of nodes and of edges. Nothing in them is fetched or expanded."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

import numpy as np

from edgetrace.errors import InputError
from edgetrace.readers.cells import Column
from edgetrace.readers.options import TableOptions, is_text_encoding
from edgetrace.readers.table import Table, filtered
from edgetrace.readers.text import decode
from edgetrace.readers.wording import fault, quoted

_START = re.compile(rb"[\xef\xbb\xbf\xfe\xff\s]*<(\?xml|!--|!DOCTYPE|graphml|gexf)")
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_EDGE_FIELDS = ("source", "target", "weight", "start", "end", "timestamp")
_MOST_ATTRIBUTES = 1000


@dataclass
class _Items:
    """The nodes or the edges, with the attributes declared for them."""

    rows: list[dict[str, str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    titles: dict[str, str] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)


def is_xml(data: bytes) -> bool:
    return _START.match(data[:400].replace(b"\0", b"")) is not None


def read_graph(path: Path, data: bytes, options: TableOptions) -> tuple[Table | None, Table]:
    """The nodes, if any are listed, and the edges."""
    declared = _DECLARED_ENCODING.match(data)
    name = declared[1].decode() if declared else ""
    is_legacy = not name.lower().startswith("utf") and is_text_encoding(name)
    decoded = decode(path, data, options.encoding or (name if is_legacy else None))
    walker = _Walker(path)
    try:
        walker.parser.Parse(decoded.text.lstrip(), True)
    except expat.ExpatError as error:
        message = f"the XML is damaged ({expat.ErrorString(error.code)}). Export it again."
        raise fault(path, error.lineno, message) from None
    nodes, edges = walker.items["node"], walker.items["edge"]
    if not edges.rows:
        raise fault(path, None, "the graph has no edges.")
    edge_table = filtered(_as_table(path, edges, options, decoded.notes))
    return _as_table(path, nodes, TableOptions(), ()) if nodes.rows else None, edge_table


def _as_table(path: Path, items: _Items, options: TableOptions, notes: tuple[str, ...]) -> Table:
    names = dict.fromkeys(name for row in (*items.rows, items.defaults) for name in row)
    if len(names) > _MOST_ATTRIBUTES:
        raise fault(path, None, f"it has more than the limit of {_MOST_ATTRIBUTES:,} attributes.")
    defaults = {"weight": "1"} if "source" in names else {}
    defaults |= items.defaults
    columns = {
        name: Column.of([row.get(name, defaults.get(name, "")).strip() for row in items.rows])
        for name in names
    }
    if "label" in columns and all(row.get("label") == row.get("id") for row in items.rows):
        del columns["label"]
    options = options.model_copy(update={"decimal": options.decimal or "."})
    return Table(path, columns, np.array(items.lines, np.int32), options, notes=notes)


class _Walker:
    """Collects nodes and edges as the parser meets them, in either format."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.items = {"node": _Items(), "edge": _Items()}
        self.open: list[tuple[str, dict[str, str]]] = []
        self.within: list[tuple[_Items, dict[str, str]]] = []
        self.spells: list[dict[str, str]] = []
        self.text: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self._refuse_entity

    def _error(self, message: str) -> InputError:
        return fault(self.path, self.parser.CurrentLineNumber, message)

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("XML entities are not expanded. Export the graph without them.")

    def _start(self, qualified_tag: str, fields: dict[str, str]) -> None:
        tag = qualified_tag.rpartition(":")[2]
        if not self.open and tag not in ("graphml", "gexf"):
            raise self._error(f"this is XML of the kind {quoted(tag)}, not GraphML or GEXF.")
        self.open.append((tag, fields))
        self.text.clear()
        if tag == "hyperedge":
            raise self._error("a hyperedge is not read. Write an edge for each of its pairs.")
        if tag in self.items:
            self._begin_item(tag, fields)
        elif tag in ("key", "attribute"):
            title = fields.get("attr.name") or fields.get("title")
            for items in self._declared_for():
                if title:
                    items.titles[fields.get("id", "")] = title
        elif tag == "attvalue":
            if fields.keys() & {"start", "end", "timestamp"}:
                raise self._error("values that change with time are not read. Give a timed list.")
            self._set(fields.get("for", fields.get("id", "")), fields.get("value", ""))
        elif tag in ("spell", "slice") and self.within and "source" in self.within[-1][1]:
            self.spells.append({name: fields[name] for name in _EDGE_FIELDS if name in fields})

    def _begin_item(self, tag: str, fields: dict[str, str]) -> None:
        required, kept = (
            (("id",), ("label",)) if tag == "node" else (_EDGE_FIELDS[:2], _EDGE_FIELDS)
        )
        row = {name: fields.get(name, "") for name in required}
        row |= {name: fields[name] for name in kept if name in fields}
        items = self.items[tag]
        items.rows.append(row)
        items.lines.append(self.parser.CurrentLineNumber)
        self.within.append((items, row))

    def _end(self, _: str) -> None:
        tag, fields = self.open.pop()
        if tag == "data":
            self._set(fields.get("key", ""), "".join(self.text))
        elif tag == "default" and self.open:
            for items in self._declared_for():
                if title := items.titles.get(self.open[-1][1].get("id", "")):
                    items.defaults[title] = "".join(self.text)
        elif tag in self.items:
            items, row = self.within.pop()
            if self.spells and tag == "edge":
                items.rows[-1:] = [row | spell for spell in self.spells]
                items.lines[-1:] = items.lines[-1:] * len(self.spells)
                self.spells.clear()

    def _declared_for(self) -> list[_Items]:
        """The items to which the attribute now being declared applies."""
        scopes = [fields.get("for") or fields.get("class") for _, fields in self.open[-2:]]
        scope = next(filter(None, scopes), "all")
        return [items for tag, items in self.items.items() if scope in (tag, "all")]

    def _set(self, attribute: str, value: str) -> None:
        for items, row in self.within[-1:]:
            title = items.titles.get(attribute, attribute if attribute == "weight" else None)
            if title and title not in ("id", "source", "target"):
                row[title] = value
