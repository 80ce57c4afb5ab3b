import datetime as dt
import io

import numpy as np
import openpyxl
import pytest

from assetmaint.pages.charts import chart_json
from assetmaint.pages.report import Chart, Column, Link, Report, Table
from assetmaint.pages.views import show

MARKUP = '<a href="/x">tag</a>'


@pytest.fixture
def report():
    columns = [Column("Tag"), Column("Cost", "money"), Column("Day", "date")]
    rows = [[Link(f"=1+{row}", "/"), row + 0.5, dt.date(2024, 1, 2)] for row in range(120)]
    chart = Chart("Costs: all/any", [{"x": np.arange(2), "y": [1.5, np.inf], "name": MARKUP}])
    return Report("Costs", MARKUP, [Table("Costs: all/any", columns, rows), chart])


@pytest.fixture
def get(rf, admin_user, report):
    def response(query=""):
        request = rf.get(f"/{query}")
        request.user = admin_user
        return show(request, report)

    return response


def test_a_page_shows_one_page_of_rows(get):
    page = get("?page1=3").content.decode()
    assert "=1+100<" in page
    assert "=1+99<" not in page
    assert MARKUP not in page


def test_a_workbook_holds_every_row_with_text_as_text(get):
    summary, table, points = openpyxl.load_workbook(io.BytesIO(get("?download=xlsx").content))
    assert summary["A2"].value == MARKUP
    assert [cell.value for cell in table[121]] == ["=1+119", 119.5, dt.datetime(2024, 1, 2)]
    assert table["A121"].data_type == "s"
    assert list(points.values)[1:] == [(MARKUP, 0, 1.5), (MARKUP, 1, None)]


def test_chart_labels_are_not_markup(report):
    (trace,) = chart_json(report.blocks[1])["traces"]
    assert trace == {"x": [0, 1], "y": [1.5, None], "name": '&lt;a href="/x"&gt;tag&lt;/a&gt;'}
