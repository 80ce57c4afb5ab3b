import contextlib
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assetmaint.messages import Refused
from assetmaint.tables import BadRows, limits, read_table


def workbook(cells):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "jobs"
    for place, value in cells.items():
        book.active[place] = value
    book.save(data)
    return data.getvalue()


def zipped(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.csv", content)
    return data.getvalue()


def test_every_bad_cell_is_named_as_the_file_has_it(read):
    with pytest.raises(BadRows) as refusal:
        read(
            "Report\n\nNúmero;Tipo;Prazo;Extensão;Pessoas\n"
            "A;paint;31/02/2020;1;1\nB;check;;2;2\n;check;;-3;2,5\n1,23E+11;;;;\n"
        )
    assert [(p.source, p.row, p.column, p.value) for p in refusal.value.problems] == [
        ("jobs.csv", 4, "Tipo", "paint"),
        ("jobs.csv", 4, "Prazo", "31/02/2020"),
        ("jobs.csv", 6, "Número", ""),
        ("jobs.csv", 6, "Extensão", "-3"),
        ("jobs.csv", 6, "Pessoas", "2,5"),
        ("jobs.csv", 7, "Número", "1,23E+11"),
    ]
    assert 'jobs.csv, row 4 (A), column Tipo, value "paint": This is not one of: repair, check' in str(
        refusal.value
    )


def test_error_cells_and_uncalculated_formulas_are_not_read_as_empty(read):
    cells = {"A1": "number", "B1": "cost", "A2": "A", "B2": "#DIV/0!", "A3": "B", "B3": "=1+1"}
    with pytest.raises(BadRows) as refusal:
        read(workbook(cells), "book.xlsx")
    assert [(p.source, p.row) for p in refusal.value.problems] == [
        ("book.xlsx [jobs]", 2),
        ("book.xlsx [jobs]", 3),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("number,cost,note\nA,1,x\nB,1,5,x\n", "row 3 .* 4 cells"),
        ("number,cost,note\nA,1,\nB,1,5,\nC,2,\n", "row 3 .* 4 cells"),
        ("number,cost,note\nA,1,x\nB,1,x\nC,12", "row 4 .* cut short"),
        ("number,cost\nA,1\nB,2\nA,3\n", "different values in jobs.csv, rows 2, 4"),
        ("number,cost,Cost\nA,1,2\n", "two different columns named Cost"),
        ("job,cost\nA,1\n", "lacks columns that jobs needs: number. Its columns are: job, cost"),
        ("", "is empty"),
        ("\n \n", "is empty"),
        (b"%PDF-1.7 stream", "not a table"),
        (b"PK\x03\x04 damaged", "cannot be unpacked"),
        (b"\xd0\xcf\x11\xe0 damaged", "cannot be opened as a workbook"),
        ("number,note\nA,Замена масла\n".encode("cp1251"), "--encoding"),
        ("number,note\nA,Manutenção da proteção\n".encode("cp850"), "--encoding"),
    ],
)
def test_refusals_name_their_cause(read, text, cause):
    with pytest.raises(Refused, match=cause):
        read(text)


@pytest.mark.parametrize("option", ["encoding", "separator", "time_zone", "sheet"])
def test_a_mistyped_option_is_refused(read, option):
    with pytest.raises(Refused):
        read("number,started\nA,2020-01-01\n", **{option: "nonsense"})


def test_another_code_page_loads_when_named(read):
    assert read("number\nproteção\n".encode("cp850"), encoding="cp850").frame["number"].tolist() == [
        "proteção"
    ]


def test_what_is_passed_over_is_reported(read):
    table = read("number,colour,cost\nA,red,1\nA,red,1\nB,blue\n")
    assert table.frame["number"].tolist() == ["A", "B"]
    assert table.unknown_columns == ["colour"]
    notes = " ".join(map(str, table.notes))
    assert "ignored: colour" in notes and "read once: 3" in notes and "as empty: 4" in notes


@pytest.mark.parametrize(
    ("limit", "size", "content", "cause"),
    [
        ("MAX_FILE_BYTES", 100, "number\n" + "A\n" * 100, "larger than the limit"),
        ("MAX_ROWS", 50, "number\n" + "A\n" * 100, "limit of 50 rows"),
        ("MAX_UNPACKED_BYTES", 10_000, zipped(jobs="number\n" + "A\n" * 10_000), "contents of"),
        ("MAX_UNPACKED_BYTES", 1_000, workbook({"A1": "number"}), "contents of"),
        ("MAX_FILES", 1, zipped(a="number\n", b="number\n"), "limit of 1 files"),
    ],
    ids=["size", "rows", "zip", "workbook", "files"],
)
def test_limits(read, monkeypatch, limit, size, content, cause):
    monkeypatch.setattr(limits, limit, size)
    with pytest.raises(Refused, match=cause):
        read(content)


def test_a_stray_cell_at_the_sheets_far_corner_is_refused_before_it_fills_memory(read):
    with pytest.raises(Refused, match="stray cells"):
        read(workbook({"A1": "number", "A2": "A", "XFD1048576": "x"}), "jobs.xlsx")


PIECES = [
    *',;\t"\n\r\x00 1-',
    "number",
    "cost",
    "started",
    "time",
    "1.234",
    "1,5",
    "01/02/2020",
    "Total",
    "é",
]


@given(
    st.lists(st.sampled_from(PIECES), max_size=25).map("".join), st.sampled_from(["", "number,cost,due\n"])
)
def test_any_text_is_read_or_refused(tmp_path_factory, jobs, text, header):
    path = tmp_path_factory.getbasetemp() / "jumble.csv"
    path.write_bytes((header + text).encode())
    with contextlib.suppress(Refused):
        numbers = read_table(path, jobs).frame["number"]
        assert numbers.is_unique and (numbers != "").all()
