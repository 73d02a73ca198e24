"""Any bytes give a table or an InputError."""

import csv
import gzip
import io
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edgetrace.errors import InputError
from edgetrace.readers.assembling import assemble
from edgetrace.readers.bulk import split_in_bulk
from edgetrace.readers.contacts import read_contacts
from edgetrace.readers.delimited import split_by_row
from edgetrace.readers.demography import (
    read_age_distribution,
    read_household_sizes,
)
from edgetrace.readers.matrices import read_matrix
from edgetrace.readers.people import read_people
from edgetrace.readers.series import SeriesOptions, list_regions, read_series
from edgetrace.readers.shares import read_shares_by_age
from edgetrace.readers.table import read_table
from tests.edgetrace.readers.test_table import workbook, zipped

READERS = [
    *(read_table, read_people, read_matrix, read_series, list_regions),
    *(read_age_distribution, read_household_sizes, read_shares_by_age),
    lambda path: assemble({"all": read_contacts(path)}),
    lambda path: read_series(
        path, SeriesOptions(region="all", measures=["cases"], cumulative=True)
    ),
]
SAMPLES = [
    "layer,a,b,weight,day,period_days\nhome,1,2,0.5,0,7\nwork,2,3,2,1,7\n",
    "time,day,a,b,duration\n20,31,1,2,5\n90000,1,2,3,20\n",
    "20 1 2\n40 2 3\n60 1 3\n",
    "a,b,start,end\nx,y,2020-03-01 10:00,2020-03-01 11:00\n",
    "id,age,risk,household\n1,30,yes,1\n2,5,no,1\n",
    "date,state,new_cases,hosp\n2020-03-01,A,1,2\n2020-03-01,B,3,4\n2020-03-02,A,5,6\n",
    "state,1/13/20,1/14/20\nA,1,2\nB,3,4\n",
    ",0-4,5+\n0-4,1,2\n5+,3,4\n",
    "age,contact_age,value\n0,0,1\n0,5,2\n5,0,3\n5,5,4\n",
    "age,count,percent\n0-4,1,25\n5+,3,75\n",
    "size,n\n1,5\n2+,6\n",
    "year,0-4,5-9,10+\n2020,1,2,3\n",
    "age,sex,n\n0,M,1\n0,F,2\n5,M,3\n5,F,4\n",
    "date,variable,value\n2020-03-01,new_cases,1\n2020-03-01,deaths,2\n",
    "a,b,date,start,end\n1,2,2020-03-01,23:00,01:00\n2,3,2020-03-02,9:00,9:30\n",
    ",0,1\n0,5,6\n1,6,7\n",
]
CELLS = [
    *("", "NA", "0", "1", "-1", "1.234", "1,5", "1e308", "1e-320", "9" * 30, "5%", "²", "x", '"'),
    *("#", "# a", "Total", "a", "date", "age", "cases", "2020-03-01", "01/02/03", "0-4", "\n"),
]
GRAPH = """<graphml><key id="k" for="node" attr.name="age"><default>3</default></key><graph>
<node id="x"><data key="k">5</data></node><node id="y"/>
<edge source="x" target="y"/></graph></graphml>"""
PACKED = [
    gzip.compress(b"a,b\n1,2\n"),
    zipped(x="a,b\n1,2\n"),
    workbook(D=[[1, 2]]),
    GRAPH.encode(),
    b"1 2 {'weight': 3}\n2 3 {}\n",
]


@pytest.fixture(scope="module")
def read_every_way(tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzz") / "data"

    def read(data):
        path.write_bytes(data)
        for reader in READERS:
            with suppress(InputError):
                reader(path)

    return read


@st.composite
def spoiled_tables(draw):
    rows = [
        line.replace(" ", ",").split(",") for line in draw(st.sampled_from(SAMPLES)).split("\n")
    ]
    for _ in range(draw(st.integers(0, 4))):
        row = draw(st.sampled_from(rows))
        start = draw(st.integers(0, len(row)))
        row[start : start + 1] = draw(st.lists(st.sampled_from(CELLS), min_size=0, max_size=1))
    kept = rows[draw(st.integers(0, 1)) :]
    return "\n".join(map(draw(st.sampled_from(",; \t")).join, kept)).encode()


@st.composite
def spoiled_bytes(draw):
    data = draw(st.sampled_from(PACKED))
    start = draw(st.integers(0, len(data)))
    return data[:start] + draw(st.binary(max_size=4)) + data[start + draw(st.integers(0, 4)) :]


@given(st.binary() | st.text().map(str.encode) | spoiled_bytes())
def test_any_bytes(read_every_way, data):
    read_every_way(data)


@given(spoiled_tables())
def test_spoiled_tables(read_every_way, data):
    read_every_way(data)


def cells_by_line(grid):
    return {int(line): (grid.row(row), grid.lengths[row]) for row, line in enumerate(grid.lines)}


@given(st.text('ab1é ,,\n\n"\t', max_size=30), st.sampled_from(", \t"), st.integers(0, 2))
def test_splitting_in_bulk_agrees_with_splitting_by_row(text, separator, skip_lines):
    if in_bulk := split_in_bulk(Path(), text, separator, skip_lines):
        by_row = split_by_row(Path(), text, separator, skip_lines)
        assert cells_by_line(in_bulk) == cells_by_line(by_row)


def test_a_long_file_is_split_in_bulk_as_the_csv_module_wrote_it(file):
    rows = [[f"person number {n % 977}", f'"{n % 13}", é', str(n / 7)] for n in range(25_000)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([["x", "y", "z"], *rows])
    assert len(text.getvalue()) > 2**20
    assert split_in_bulk(Path(), text.getvalue(), ",", 0) is not None
    assert read_table(file(text.getvalue())).to_frame().to_numpy().tolist() == rows
