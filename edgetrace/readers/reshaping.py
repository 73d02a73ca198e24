"""Tables turned from the shape in which they were published to the one that readers expect."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from edgetrace.readers.cells import Column
from edgetrace.readers.table import Table
from edgetrace.readers.wording import counted, quoted


def one_row_as_a_column(table: Table, names: Sequence[str], label: str) -> Table:
    """The columns `names` of a table of one row, as the columns `label` and value."""
    if len(table) > 1:
        others = [name for name in table.columns if name not in names]
        raise table.error(
            f"it has {counted(len(table), 'row')} of numbers. {how_to_pick(table, others)}"
        )
    cells = [table.text(name)[0] for name in names]
    columns = {label: Column.of(names), "value": Column.of(cells)}
    options = table.options.model_copy(update={"columns": None, "where": None})
    return replace(table, columns=columns, lines=table.lines.repeat(len(names)), options=options)


def how_to_pick(table: Table, names: Sequence[str]) -> str:
    """A sentence that shows `where` with the first row's cells, in those of `names` that vary."""
    varied = [name for name in names if len(table.columns[name].values) > 1]
    # Words and years come before codes and running numbers.
    varied.sort(key=lambda name: table.holds_numbers(name) and name.lower() not in ("year", "time"))
    example = ", ".join(f'"{name}" = "{table.text(name)[0]}"' for name in varied[:3])
    return f"Pick one set with `where`, as {{ {example} }}." if varied else "Keep only one set."


def spread(table: Table, label: str, value: str) -> Table:
    """A column for each distinct cell of `label`, from a table with a row for each."""
    labels, values = table.columns[label], table.columns[value]
    others = [name for name in table.columns if name not in (label, value)]
    codes = pd.DataFrame({name: table.columns[name].codes for name in others})
    group = codes.groupby(others, sort=False).ngroup().to_numpy()
    is_repeat = pd.DataFrame({"group": group, "label": labels.codes}).duplicated().to_numpy()
    table.refuse(label, is_repeat, "has an earlier row for the same date. Keep one of them.")
    spread_out = table.take(np.unique(group, return_index=True)[1])
    columns = {name: spread_out.columns[name] for name in others}
    for code, name in enumerate(labels.values):
        if name in columns:
            raise table.error(f"{quoted(name)} names a column, and rows too. Rename one.")
        rows = labels.codes == code
        cells = np.full(len(spread_out), "", object)
        cells[group[rows]] = values.values[values.codes[rows]]
        columns[name] = Column.of(cells)
    return replace(spread_out, columns=columns)
