"""Each way of saving a table gives the same records as the clean file."""

import csv
import io
import zipfile
from datetime import UTC, date, datetime

import openpyxl
import pandas as pd
import pytest
import xlwt

HEADER = ["number", "kind", "started", "due", "cost", "people", "urgent", "note"]
ROWS = [
    [
        "0211",
        "repair",
        datetime(2020, 2, 21, 8, 30),
        date(2020, 3, 25),
        1234.5,
        2,
        True,
        "Óleo; nível, baixo",
    ],
    ["7", "check", datetime(2021, 12, 1), None, -40.0, 12, False, 'A 5" pipe\nand a valve'],
]
EXPECTED = [dict(zip(HEADER, [*r[:2], r[2].replace(tzinfo=UTC), *r[3:]], strict=True)) for r in ROWS]
PORTUGUESE = [
    ["Relatório de serviços, emitido em 01/02/2022"],
    [],
    [
        "NÚMERO",
        "Tipo",
        "Data de início",
        "Hora de início",
        "Prazo",
        "Custo (R$)",
        "Pessoas",
        "Urgente?",
        "Observação",
    ],
    ["0211", "REPARAÇÃO", "21/02/2020", "08:30", "20200325", "R$ 1.234,50", "2", "Sim", ROWS[0][-1]],
    [""] * 9,
    [
        "NÚMERO",
        "Tipo",
        "Data de início",
        "Hora de início",
        "Prazo",
        "Custo (R$)",
        "Pessoas",
        "Urgente?",
        "Observação",
    ],
    [" 7 ", "vistoria", "01/12/2021", "", "", "(R$ 40,00)", "12,0", "não", ROWS[1][-1]],
    ["Total", "", "", "", "", "R$ 1.194,50", "14", "", ""],
]


def records(table):
    return [{name: record[name] for name in HEADER} for record in table.records()]


def delimited(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("rows", [[HEADER, *ROWS], PORTUGUESE], ids=["clean", "portuguese"])
@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text(read, rows, separator, encoding):
    assert records(read(delimited(rows, delimiter=separator).encode(encoding))) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        delimited([HEADER, *ROWS], quoting=csv.QUOTE_ALL),
        delimited([HEADER, *ROWS]).replace("\r\n", "\r"),
        delimited([HEADER, *ROWS]).rstrip(),
        delimited([HEADER, *ROWS]).replace("0211", '="0211"'),
        delimited([row[::-1] for row in (HEADER, *ROWS)]),
        delimited([[*row, ""] for row in (HEADER, *ROWS)]),
        "sep=~\n" + delimited([HEADER, *ROWS], delimiter="~"),
        delimited([["-" * 40], ["", *HEADER, ""], ["-" * 40], *(["", *r, ""] for r in ROWS)], delimiter="|"),
    ],
    ids=["quoted", "old mac", "no line end", "formula", "reversed", "trailing", "declared", "sap list"],
)
def test_layouts(read, text):
    assert records(read(text)) == EXPECTED


def xlsx(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.create_sheet("Notes").append(["Exported for the audit"])
    book.save(data)
    return data.getvalue()


def xls(rows):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Plan1")
    dated = xlwt.easyxf(num_format_str="dd/mm/yyyy hh:mm")
    for number, row in enumerate(rows):
        for position, cell in enumerate(row):
            sheet.write(number, position, cell, *([dated] if isinstance(cell, date) else []))
    book.save(data)
    return data.getvalue()


def ods(rows):
    data = io.BytesIO()
    pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object).to_excel(
        data, engine="odf", header=False, index=False
    )
    return data.getvalue()


def web_page(rows):
    cells = (
        ("<td>" + ("" if c is None else str(c)).replace("\n", "<br>") + "</td>" for c in r) for r in rows
    )
    return f"<html><table>{''.join('<tr>' + ''.join(row) + '</tr>' for row in cells)}</table></html>".encode()


@pytest.mark.parametrize("rows", [[HEADER, *ROWS], PORTUGUESE], ids=["clean", "portuguese"])
@pytest.mark.parametrize("save", [xlsx, xls, ods, web_page])
def test_workbooks_whatever_their_name_says(read, rows, save):
    assert records(read(save(rows), "export.XLS")) == EXPECTED


@pytest.mark.parametrize("member", ["export/Serviços.xlsx", "jobs.csv"])
def test_zip_files(read, member):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(member, (xlsx if member.endswith("xlsx") else delimited)([HEADER, *ROWS]))
        archive.writestr("__MACOSX/._jobs.csv", b"\x00\x05\x16\x07")
        archive.writestr("README.txt", "Exported for the audit")
    assert records(read(data.getvalue(), "all.zip")) == EXPECTED


def test_a_workbooks_whole_number_is_a_key_without_a_fraction(read):
    assert read(xls([["number"], [4000123.0]]), "jobs.xls").frame["number"].tolist() == ["4000123"]


def test_utf8_with_a_pasted_windows_letter(read):
    table = read("number,note\nA,ação\n".encode() + "B,válvula\n".encode("cp1252"))
    assert table.frame["note"].tolist() == ["ação", "válvula"]


def test_stray_quotes_swallow_no_rows(read):
    table = read('number,note,cost\nA,"12 inch pipe,1\nB,"Big" valve,2\nC,"a, b",3\n')
    assert table.frame["note"].tolist() == ['"12 inch pipe', '"Big" valve', "a, b"]
    assert table.frame["cost"].tolist() == [1, 2, 3]
    assert "quotation marks" in str(table.notes[0])


def test_a_workbook_is_read_as_it_looks(read):
    book, data = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    for row in (["number", "kind", "cost"], [211, "check", 5], [308, None, None]):
        sheet.append(row)
    sheet["A2"].number_format = "0000"
    sheet.merge_cells("B2:B3")
    sheet.merge_cells("C2:C3")
    book.save(data)
    found = [(r["number"], r["kind"], r["cost"]) for r in read(data.getvalue(), "jobs.xlsx").records()]
    assert found == [("0211", "check", 5), ("308", "check", None)]
