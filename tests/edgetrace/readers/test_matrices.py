import pytest

from edgetrace.errors import InputError
from edgetrace.readers.matrices import MatrixOptions, read_matrix

BARE = "1,2,3\n4,5.5,6\n7,8,9\n"
ENTRIES = [[1, 2, 3], [4, 5.5, 6], [7, 8, 9]]
GIVEN = {"band_start_ages": (0, 5, 18)}
BANDS = ["0-4", "5-17", "18+"]
LIST = "setting,age,contact_age,contacts\nwork,0-4,0-4,99\n" + "".join(
    f"home,{BANDS[a]},{BANDS[b]},{ENTRIES[a][b]}\n" for b in (2, 0, 1) for a in range(3)
)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (BARE, GIVEN),
        ("X1,X2,X3\n" + BARE, GIVEN),
        ("0,5,18\n" + BARE, {}),
        ("Contacts at home\n\n0-4,5-17,18+\n" + BARE, {}),
        ("0-4,1,2,3\n5-17,4,5.5,6\n18+,7,8,9\n", {}),
        (",0,5,18\n0,1,2,3\n5,4,5.5,6\n18,7,8,9\n", {}),
        ("age,0,5,18\n0,1,2,3\n5,4,5.5,6\n18,7,8,9\n", {}),
        (",0,1,2\n0,1,2,3\n1,4,5.5,6\n2,7,8,9\n", GIVEN),
        ('"[0,5)" "[5,18)" "18+"\n"[0,5)" 1 2 3\n"[5,18)" 4 5.5 6\n"18+" 7 8 9\n', {}),
        ("age;under 5;5 to 17;18 and over\n18+;7;8;9\n5_17;4;5,5;6\n0–4 years;1;2;3\n", {}),
        ("1,4,7\n2,5.5,8\n3,6,9\n", {**GIVEN, "transpose": True}),
        (",0-4,5-17,18+,Total\n0-4,1,2,3,6\n5-17,4,5.5,6,15.5\n18+,7,8,9,24\n", {}),
        (
            LIST.replace("age,contact_age,contacts", "Var1,Var2,value"),
            {"where": {"setting": "home"}},
        ),
        (LIST, {"where": {"setting": "home"}}),
    ],
)
def test_forms_of_one_matrix(file, text, options):
    matrix = read_matrix(file(text), MatrixOptions(**options))
    assert matrix.contacts_per_day.tolist() == ENTRIES
    assert matrix.band_start_ages == (0, 5, 18)


def test_sixteen_bands_without_labels_are_of_five_years_and_say_so(file):
    matrix = read_matrix(file("\n".join([",".join("1" * 16)] * 16)))
    assert matrix.band_start_ages == tuple(range(0, 80, 5))
    assert "not labelled" in matrix.understood


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BARE, "`band_start_ages`"),
        ("5,18,80\n" + BARE, "bands' ends"),
        ("0-4,05-Sep,10+\n" + BARE, "turned some into dates"),
        ("0-4,10-14,15+\n" + BARE, "leave a gap"),
        (",0-4,5+\n0-9,1,2\n10+,3,4\n", "different age bands"),
        ("1,2,3,4\n5,6,7,8\n", "square"),
        (BARE.replace("5.5", ""), "line 2"),
        (BARE.replace("5.5", "-1"), "line 2"),
        (BARE.replace("1", "NaN"), "line 1"),
        (BARE.replace("1", ""), "line 1"),
        ("Age of contact,0-17,18+\n0-17,1,2\n18+,3,4\n", "`transpose`"),
        (LIST, "`where`"),
    ],
)
def test_doubts_and_faults_stop_the_reader(file, text, message):
    with pytest.raises(InputError, match=message):
        read_matrix(file(text))
