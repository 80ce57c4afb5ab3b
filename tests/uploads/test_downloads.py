import io

import openpyxl
import pytest

from assetmaint.assets.models import Family
from assetmaint.imports import downloads
from assetmaint.tables.registry import input_tables


@pytest.fixture
def families(db):
    Family.objects.bulk_create(Family(code=f"{n:04}", name=f"=Família {n}") for n in range(7))


def test_a_filled_template_loads(planner):
    workbook = openpyxl.load_workbook(io.BytesIO(planner.download("/imports/template/")))
    assert workbook.sheetnames == list(input_tables())
    workbook["families"]["A2"], workbook["families"]["B2"] = "0211", "Transformers"
    filled = io.BytesIO()
    workbook.save(filled)
    planner.upload("assetmaint.xlsx", filled.getvalue())
    planner.confirm()
    assert Family.objects.get().code == "0211"


def test_a_csv_export_loads_back_unchanged(planner, families, monkeypatch):
    monkeypatch.setattr(downloads, "CHUNK_ROWS", 2)
    exported = planner.download("/imports/exports/families.csv")
    assert exported.count(b"\n") == 8 and b",=" not in exported
    assert "Records to create: 0. Records to change: 0." in planner.upload("families.csv", exported)


def test_a_workbook_is_written_by_a_run_for_the_user_who_asked(visitor_as, families, admin_user):
    viewer = visitor_as("Viewer")
    viewer.open("/imports/exports/")
    assert "The workbook is ready." in viewer.post("/imports/exports/workbook/", {})
    workbook = openpyxl.load_workbook(io.BytesIO(viewer.download(f"{viewer.address}?file")))
    assert workbook["families"].max_row == 8

    viewer.client.force_login(admin_user)
    assert viewer.client.get(viewer.address).status_code == 404


def test_a_result_that_does_not_exist_yet_says_so(planner):
    planner.open("/imports/exports/cycles.csv")
    assert [message.level_tag for message in planner.page.context["messages"]] == ["error"]
    assert planner.client.get("/imports/exports/users.csv").status_code == 404
