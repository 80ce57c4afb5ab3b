import csv
import io
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assetmaint.messages import Refused
from assetmaint.tables import (
    ReadOptions,
    read_table,
    write_csv,
    write_file,
    write_template,
    write_workbook,
    writer,
)
from assetmaint.tables.sheets import clean_text

FORMULAS = ["=1+1", "+55 81", "-see note", "@SUM(A1)", '="0211"', "'=quoted", "\t=1", "{=A1}"]
TEXTS = st.text("=+-@'\",;\t\n\r aé1_x<>&", max_size=8) | st.sampled_from([*FORMULAS, "_x000D_", "<r>a</r>"])
ZONE = ZoneInfo("America/Sao_Paulo")
CLOCKS_GO_BACK = datetime(2018, 2, 18, 2, 30, tzinfo=UTC).astimezone(ZONE)
MOMENTS = st.datetimes(datetime(1860, 1, 1), datetime(2100, 1, 1), timezones=st.just(UTC)).map(
    lambda moment: moment.replace(microsecond=moment.microsecond * (moment.second % 2)).astimezone(ZONE)
)
NUMBERS = st.floats(-1e30, 1e30) | st.sampled_from([1.234, 0.1 + 0.2])


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".zip"])
@settings(max_examples=30)
@given(st.lists(st.tuples(TEXTS.map(clean_text), NUMBERS, MOMENTS | st.just(CLOCKS_GO_BACK)), max_size=6))
def test_what_is_written_reads_back_the_same(tmp_path_factory, jobs, suffix, rows):
    path = tmp_path_factory.getbasetemp() / f"jobs{suffix}"
    write_file(
        path, {"jobs": (["number", "note", "cost", "started"], [(f"N{n}", *r) for n, r in enumerate(rows)])}
    )
    records = read_table(path, jobs, ReadOptions(time_zone=ZONE.key)).records()
    assert [(r["note"], r["cost"], r["started"]) for r in records] == [
        (t, n, m.astimezone(UTC)) for t, n, m in rows
    ]


def test_no_csv_text_starts_like_a_formula():
    text = io.StringIO()
    write_csv(text, ["=header", "cost"], [[formula, -1.5] for formula in FORMULAS])
    rows = list(csv.reader(io.StringIO(text.getvalue())))
    assert not [row for row in rows if row[0].startswith(tuple("=+-@\t"))]
    assert rows[1][1] == "-1.5"


def test_workbook_text_is_text_and_numbers_are_numbers():
    data = io.BytesIO()
    write_workbook(data, {"a/b": (["note", "cost"], [[formula, -1.5] for formula in FORMULAS])})
    rows = list(openpyxl.load_workbook(data).active.iter_rows(min_row=2))
    assert [(note.value, note.data_type, cost.value) for note, cost in rows] == [
        (f, "s", -1.5) for f in FORMULAS
    ]


def test_rows_past_a_sheets_end_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr(writer, "_SHEET_ROWS", 3)
    data = io.BytesIO()
    write_workbook(data, {"jobs": (["n"], [[number] for number in range(3)])})
    assert [list(sheet.values) for sheet in openpyxl.load_workbook(data)] == [
        [("n",), (0,), (1,)],
        [("n",), (2,)],
    ]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "jobs.xlsx"
    path.write_text("old")
    with pytest.raises(Refused, match="Use CSV"):
        write_file(path, {"jobs": (["note"], [["x" * 40_000]])})
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_filled_template_loads(jobs, read):
    data, filled = io.BytesIO(), io.BytesIO()
    write_template(data, [jobs])
    book = openpyxl.load_workbook(data)
    assert book["jobs"].column_dimensions["A"].number_format == "@"
    book["jobs"].append(["0211", "check"])
    book.save(filled)
    assert read(filled.getvalue(), "template.xlsx").frame["number"].tolist() == ["0211"]
