import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assetmaint.tables import Ambiguous, BadRows
from assetmaint.tables.numbers import parse_number

MARKS = st.sampled_from(["point", "comma"])
NEGATIVE_FORMS = ["-{sign}{n}", "{sign}-{n}", "({sign}{n})", "{sign}{n}-", "−{sign}{n}"]


@given(
    amount=st.decimals(-(10**12), 10**12, places=3),
    mark=MARKS,
    gap=st.sampled_from(["", "other mark", " ", "\xa0", "\u202f", "'"]),
    sign=st.sampled_from(["", "R$ ", "$", "€ ", "US$"]),
    negative=st.sampled_from(NEGATIVE_FORMS),
)
def test_any_way_of_writing_an_amount_gives_that_amount(amount, mark, gap, sign, negative):
    point, other = (".", ",") if mark == "point" else (",", ".")
    digits = f"{abs(amount):,f}".translate({ord("."): point, ord(","): other if gap == "other mark" else gap})
    text = (negative if amount < 0 else "{sign}{n}").format(sign=sign, n=digits)
    assert parse_number(text, mark) == float(amount)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_floats_come_back_exactly(value):
    assert parse_number(repr(value), "point") == value
    assert parse_number(repr(value).replace(".", ","), "comma") == value


@given(st.text("0123456789.eE+-", max_size=8))
def test_plain_text_agrees_with_python(text):
    try:
        expected = float(text)
    except ValueError:
        expected = None
    if expected is not None and math.isfinite(expected):
        assert parse_number(text, "point") == expected
    elif not text.endswith("-"):
        assert parse_number(text, "point") is None


@given(st.text() | st.text("0123456789.,- ()R$e'²١"), MARKS)
def test_no_text_crashes_or_gives_an_infinite_value(text, mark):
    value = parse_number(text, mark)
    assert value is None or math.isfinite(value)


@pytest.mark.parametrize(
    "text",
    ["1,23,456", "12 34", "1.2.3", "inf", "1e999", "10²", "5%", "about 5", "--5", "(-5)", "1_000", "0,123.5"],
)
def test_what_is_no_number_is_not_read_as_one(text):
    assert parse_number(text, "point") is None
    assert parse_number(text, "comma") is None


def test_cells_that_are_numbers_need_no_mark():
    assert parse_number(Decimal("1.234"), "comma") == parse_number(1.234, "comma") == 1.234


def costs(table):
    return table.frame["cost"].tolist()


@pytest.mark.parametrize(("last", "expected"), [("2,5", [1234, 2.5]), ("2.5", [1.234, 2.5])])
def test_the_whole_column_decides_the_mark(read, last, expected):
    table = read(f"number;cost\nA;1.234\nB;{last}\n")
    assert costs(table) == expected
    assert not table.notes


@pytest.mark.parametrize("text", ["number;cost\nA;1.234\nB;7\n", 'number,cost\nA,"1,234"\n'])
def test_an_ambiguous_mark_is_refused_with_its_flag(read, text):
    with pytest.raises(Ambiguous, match="--decimal") as refusal:
        read(text)
    assert (refusal.value.option, refusal.value.column) == ("decimal", "cost")
    assert {costs(read(text, decimal=mark))[0] for mark in ("point", "comma")} == {1.234, 1234}


@pytest.mark.parametrize(
    ("text", "expected"), [("number;cost;length\nA;1.234;2,5\n", 1234), ("number,cost\nA,1.234\n", 1.234)]
)
def test_a_mark_taken_from_the_rest_of_the_file_is_reported(read, text, expected):
    table = read(text)
    assert costs(table) == [expected]
    assert "--decimal" in str(table.notes[0])


def test_a_column_of_whole_numbers_has_thousands_marks(read):
    assert read("number;people\nA;12.977\n").frame["people"].tolist() == [12977]


def test_mixed_marks_refuse_the_minority_and_the_doubtful(read):
    with pytest.raises(BadRows) as refusal:
        read("number;cost\nA;1,5\nB;2,5\nC;3.5\nD;1.234\nE;8\n")
    assert [problem.row for problem in refusal.value.problems] == [4, 5]


def test_only_a_columns_own_unit_is_accepted(read):
    assert read("number,length (km)\nA,2.5 km\n").frame["length"].tolist() == [2.5]
    assert read("number,length (miles)\nA,2.5\n").unknown_columns == ["length (miles)"]
    with pytest.raises(BadRows, match="not a number"):
        read("number,length\nA,2.5 mi\n")
