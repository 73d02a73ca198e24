import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from edgetrace.stored_tables import write_table


def test_a_table_is_written_as_pandas_writes_it(tmp_path):
    rng, rows = np.random.default_rng(0), 25_000
    table = pd.DataFrame(
        {
            "whole": rng.integers(-5, 10**12, rows),
            "real": np.where(rng.random(rows) < 0.1, np.nan, rng.lognormal(0, 20, rows)),
            "short": rng.random(rows, np.float32),
            "gappy": pd.array(rng.choice([1, 2, None], rows), "Int64"),
            "flag": rng.random(rows) < 0.5,
            "date": pd.to_datetime(rng.choice(["2020-11-08", "2021-01-31", None], rows)),
            "a, b": rng.choice(["x", 'say "é"', "one,two", "two\nlines"], rows),
            "kind": pd.Categorical(rng.choice(["home", "work"], rows)),
        }
    )

    write_table(tmp_path / "ours.csv", table)

    expected = table.to_csv(index=False, lineterminator="\n").encode()
    assert (tmp_path / "ours.csv").read_bytes() == expected


@given(st.lists(st.text("=+-@'\",\r\n\t NA1é", min_size=1), min_size=1), st.floats())
def test_any_text_and_number_reads_back(tmp_path_factory, texts, number):
    table = pd.DataFrame({"id": texts, "number": number})

    stored = write_table(tmp_path_factory.getbasetemp() / "any.csv", table)

    assert_frame_equal(stored.read(), table, check_exact=True)
