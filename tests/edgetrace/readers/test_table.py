import bz2
import datetime
import gzip
import io
import lzma
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edgetrace import limits
from edgetrace.errors import InputError
from edgetrace.readers.escaping import escape_cells, unescape_cells
from edgetrace.readers.names import recognizer
from edgetrace.readers.options import TableOptions
from edgetrace.readers.table import read_table
from edgetrace.readers.text import read_text

CLEAN = "name,date,amount\nJosé,2020-03-13,1234.5\nMüller,2020-03-01,0.25\n"
KNOWN = recognizer({"name": "", "date": "", "amount": ""})


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return packed.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    packed = io.BytesIO()
    book.save(packed)
    return packed.getvalue()


AS_SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.strip(),
    "tab": CLEAN.replace(",", "\t"),
    "comma and space": CLEAN.replace(",", ", "),
    "bar": CLEAN.replace(",", "|"),
    "aligned": CLEAN.replace(",", "   "),
    "decimal comma": CLEAN.replace(",", ";").replace(".", ","),
    "spaces, decimal comma": CLEAN.replace(",", " ").replace(".", ","),
    "thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "thousands, points": "name;date;amount\nJosé;13.03.2020;1.234,5\nMüller;01.03.2020;0,25",
    "thousands, spaces": CLEAN.replace("1234.5", "1\u202f234.5"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Amounts, by name\n\n" + CLEAN,
    "padded title": "Table 1,,\nSource:,Office,\n,,\n" + CLEAN,
    "comments": "# made, by, hand\n" + CLEAN + "# the end\n",
    "commented header": "# " + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "ruled line": CLEAN.replace("amount\n", "amount\n-,-,-\n"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "header case": CLEAN.replace("name,date,amount", " NAME , Date,Amount\xa0"),
    "no header": CLEAN.partition("\n")[2],
    "unknown header": CLEAN.replace("name,date,amount", "who,when,how much"),
    "joined files": CLEAN.replace("Müller", "name,date,amount\nMüller"),
    "foot": CLEAN + "Total,,1234.75\nSource: the office\n",
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(README="Hello", data=CLEAN),
    "xlsx": workbook(
        Notes=[["About this"]],
        Data=[
            ["Amounts"],
            [],
            ["name", "date", "amount"],
            ["José", datetime.date(2020, 3, 13), 1234.5],
            ["Müller", "1-Mar-20", "0.25"],
        ],
    ),
}


@pytest.mark.parametrize("way", AS_SAVED)
def test_a_file_reads_the_same_however_it_was_saved(file, way):
    table = read_table(file(AS_SAVED[way]), recognize=KNOWN)
    name, date, amount = table.columns
    assert table.text(name).tolist() == ["José", "Müller"]
    assert table.dates(date).astype("datetime64[D]").astype(str).tolist() == [
        "2020-03-13",
        "2020-03-01",
    ]
    assert table.numbers(amount).tolist() == [1234.5, 0.25]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Москва область"), ("cp1250", "Łódź Świętokrzyskie"), ("cp932", "東京都のひと")],
)
def test_a_guessed_code_page_is_reported(file, encoding, name):
    table = read_table(file(f"name,amount\n{name},1\n".encode(encoding)), recognize=KNOWN)
    assert table.text("name").tolist() == [name]
    assert encoding in table.understood


@pytest.mark.parametrize(
    "spelling",
    [
        *("2020-03-13", "2020/3/13", "20200313", "13/03/2020", "3/13/20", "13.03.2020"),
        *("13-Mar-20", "13 March 2020", "March 13th, 2020", "13mar2020", "43903", "1584100800"),
        *("Fri 13 Mar 2020 07:00:00", "2020-03-13T23:30:00-05:00", "3/13/2020 11:30 PM"),
    ],
)
def test_date_spellings(file, spelling):
    table = read_table(file(f"date;amount\n{spelling};1\n"), recognize=KNOWN)
    assert str(table.dates("date")[0]).startswith("2020-03-13")


@pytest.mark.parametrize(
    ("dates", "order", "first"),
    [
        (["01/02/2020", "01/03/2020"], "dmy", "2020-02-01"),
        (["01/02/2020", "01/03/2020"], "mdy", "2020-01-02"),
        (["20-03-14", "20-03-15"], "ymd", "2020-03-14"),
    ],
)
def test_ambiguous_dates_need_their_order(file, dates, order, first):
    path = file("date,amount\n" + "".join(f"{date},1\n" for date in dates))
    with pytest.raises(InputError, match=r"line 2: .*`date_order`"):
        read_table(path).dates("date")
    assert str(read_table(path, TableOptions(date_order=order)).dates("date")[0])[:10] == first


def test_dates_in_both_orders_are_refused(file):
    with pytest.raises(InputError, match=r"line 3: .*another order"):
        read_table(file("date,amount\n13/01/2020,1\n01/13/2020,1\n")).dates("date")


@pytest.mark.parametrize(
    ("content", "counts"),
    [
        ("name;amount\nx;1.234\n", False),
        ("name,amount\nx,1.234\n", True),
        ("name\tamount\nx\t1,234\n", False),
        (workbook(Data=[["name", "amount"], ["x", "1.234"]]), True),
    ],
    ids=["semicolon", "counts", "tab", "text in a workbook"],
)
def test_a_mark_that_may_group_thousands_needs_the_option(file, content, counts):
    with pytest.raises(InputError, match=r"line 2: .*`decimal`"):
        read_table(file(content)).numbers("amount", counts=counts)
    both = {read_table(file(content), TableOptions(decimal=m)).numbers("amount")[0] for m in ".,"}
    assert both == {1.234, 1234}


def test_a_number_in_a_workbook_is_never_in_doubt(file):
    table = read_table(file(workbook(Data=[["name", "amount"], ["x", 1.234]])))
    assert table.numbers("amount", counts=True)[0] == 1.234


@pytest.mark.parametrize("cell", ["5_9", "inf", "1e999", "12²", "1.2.3", "0x10", "about 5"])
def test_a_bad_number_is_refused_with_its_line(file, cell):
    path = file(f'Title\n\nname,amount\n"two\nlines",1\nx,2\ny,{cell}\nz,3\n')
    with pytest.raises(InputError, match=r"data.csv, line 7"):
        read_table(path, recognize=KNOWN).numbers("amount")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,amount\nx,1\ny,1,5\nz,2\n", "line 3: this row has 3 cells"),
        ("name date amount\nx 2020-01-01 1\ny 1\nz 2020-01-01 1\n", "line 3: this row has 2"),
        ('name,amount\nx,1\n"y,2\nz,3\n', "line 3: a quotation mark"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12\n", "pointer"),
        ("Contacts 2020\n1 2\n2 3\n", "`header`"),
        ("name,name\nx,1\n", "two columns"),
        ("name,amount\n", "no rows"),
        ("", "no rows"),
        (CLEAN.encode() + b"\xe9,2020-01-01,1\n", "line 4: this is not utf-8"),
        (gzip.compress(CLEAN.encode())[:-9], "cannot be unpacked"),
        (zipped(one=CLEAN, two=CLEAN), "`sheet`"),
        (workbook(One=[[1, 2]], Two=[[3, 4]]), "`sheet`"),
        (b"\xd0\xcf\x11\xe0" + bytes(20), "Save it as .xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_faults_and_doubts_stop_the_reader(file, content, message):
    with pytest.raises(InputError, match=message):
        read_table(file(content), recognize=KNOWN)


def test_options_name_columns_and_pick_rows(file):
    path = file("anything, at, all, here\n01,x,1\n02,y,2\n")
    options = TableOptions(skip_lines=1, columns="code,,amount", where={"code": 2})
    assert read_table(path, options).to_frame().to_dict("index") == {
        3: {"code": "02", "amount": "2"}
    }


def test_names_in_another_order_than_the_header_are_refused(file):
    with pytest.raises(InputError, match="another place"):
        read_table(file(CLEAN), TableOptions(columns=("date", "name", "amount")))


@pytest.mark.parametrize(
    "pack",
    [bytes, gzip.compress, lambda data: zipped(data=data), lambda data: workbook(D=[[1]] * 3000)],
    ids=["plain", "gzip", "zip", "xlsx"],
)
def test_the_limit_is_on_the_unpacked_size(file, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_UNPACKED_FILE_BYTES", 100_000)
    with pytest.raises(InputError, match="limit of 100,000 bytes"):
        read_table(file(pack(b"1,2\n" * 25_001)))


def test_text_comes_without_its_mark_and_with_plain_line_ends(file):
    assert read_text(file("seed = 1\r\ndays = 2\r\n".encode("utf-16"))) == "seed = 1\ndays = 2\n"


@given(st.lists(st.text("'=+-@1a\t ", max_size=4), min_size=1), st.sampled_from(["O", "category"]))
def test_escaping_leaves_no_formula_and_can_be_undone(cells, dtype):
    table = pd.DataFrame({"=id": pd.Series(cells, dtype=dtype), "n": -np.arange(len(cells))})
    escaped = escape_cells(table)
    for cell in [*escaped.columns, *escaped.iloc[:, 0]]:
        assert not cell.startswith(tuple("=+-@\t")) or cell[1:].isdigit()
    assert unescape_cells(escaped).to_dict("list") == table.to_dict("list")
