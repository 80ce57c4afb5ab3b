import datetime as dt
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from assetmaint.assets.models import Equipment, Family
from assetmaint.imports.models import SavedMapping, Upload
from assetmaint.jobs.engine import run_now
from assetmaint.work.models import Order
from reliability.models import FamilyFit

EXPORT = """Cod;Maq;Tp;Dd;Hh;Vlr
1;A;Z1;25/01/2020;08:30;10,5
2;A;Z2;26/01/2020;09:00;3,25
3;B;Z9;27/01/2020;10:00;7
4;B;TESTE;28/01/2020;11:00;1
"""
COLUMNS = {
    "orders-number": "Cod",
    "orders-equipment": "Maq",
    "orders-kind": "Tp",
    "orders-started": "Dd",
    "orders-started-detail": "Hh",
    "orders-cost": "Vlr",
    "orders-priority-detail": "high",
}
VALUES = {"Z1": "corrective", "Z2": "preventive", "TESTE": "skip", "Any other value": "other"}


@pytest.fixture
def mapped(planner):
    planner.upload("relatório final.csv", EXPORT)
    planner.submit({"sheet0": "orders", "time_zone": "America/Recife"})
    planner.submit(COLUMNS)
    planner.submit(VALUES | {"create_missing": "on", "new_family": "PUMPS"})
    return planner


def orders():
    columns = ("number", "equipment__tag", "kind", "started", "cost", "priority")
    return list(Order.objects.order_by("number").values_list(*columns))


EXPECTED = [
    ("1", "A", "corrective", dt.datetime(2020, 1, 25, 11, 30, tzinfo=dt.UTC), 10.5, "high"),
    ("2", "A", "preventive", dt.datetime(2020, 1, 26, 12, 0, tzinfo=dt.UTC), 3.25, "high"),
    ("3", "B", "other", dt.datetime(2020, 1, 27, 13, 0, tzinfo=dt.UTC), 7, "high"),
]


def test_an_unknown_export_is_mapped_previewed_and_imported(mapped):
    assert "Records to create: 3." in mapped.page.text
    assert not Order.objects.exists() and not Equipment.objects.exists()
    assert "Records created: 3." in mapped.confirm()
    assert orders() == EXPECTED
    assert Equipment.objects.get(tag="A").history.get().history_user == mapped.user


def test_going_through_the_steps_again_changes_nothing(mapped):
    upload = Upload.objects.get()
    mapped.open(f"{upload.get_absolute_url()}sheets/")
    mapped.submit()
    mapped.open(f"{upload.get_absolute_url()}columns/")
    mapped.submit()
    mapped.submit()
    assert Upload.objects.get().mapping_text == upload.mapping_text


@pytest.mark.parametrize("how", ["page", "file", "name"])
def test_a_saved_mapping_reads_the_next_export_with_no_question(mapped, tmp_path, how):
    mapped.confirm(save_as="Monthly")
    Order.objects.all()._raw_delete("default")
    if how == "page":
        mapped.upload("february.csv", EXPORT, mapping="Monthly")
        mapped.confirm()
    else:
        file = tmp_path / "monthly.json"
        file.write_bytes(mapped.download(f"/imports/mappings/{SavedMapping.objects.get().pk}/"))
        (tmp_path / "february.csv").write_text(EXPORT)
        mapping = file if how == "file" else "Monthly"
        call_command("import", tmp_path / "february.csv", f"--mapping={mapping}", stdout=StringIO())
    assert orders() == EXPECTED


def test_mended_rows_are_read_by_the_mapping_that_refused_them(planner):
    planner.upload("export.csv", EXPORT.replace("3,25", "n.d.?"))
    planner.submit({"sheet0": "orders", "time_zone": "America/Recife"})
    planner.submit(COLUMNS)
    planner.submit(VALUES | {"create_missing": "on"})
    planner.confirm(skip_bad_rows="on")
    mended = planner.download(f"{planner.address}refused/").replace(b"n.d.?", b"3,25")
    planner.post(f"{planner.address}mended/", {"file": SimpleUploadedFile("mended.csv", mended)})
    planner.confirm()
    assert orders() == EXPECTED


def test_the_steps_refuse_to_go_on_without_what_is_required(planner):
    planner.upload("export.csv", EXPORT)
    assert "at least one sheet" in planner.submit()
    planner.submit({"sheet0": "orders"})
    assert "The import needs kind." in planner.submit({"orders-number": "Cod"})


def test_orders_that_could_count_in_no_fit_are_pointed_out(planner):
    assert "cannot count as failures" in planner.upload(
        "orders.csv", "number,kind,equipment\n1,corrective,A\n"
    )
    assert "name equipment that is not in the records" in planner.page.text


def test_a_ready_mapping_keeps_its_sums_and_joined_keys_through_the_steps(planner):
    export = "SITEID,WONUM,WORKTYPE,STATUS,ACTSTART,ACTLABCOST,ACTMATCOST\nS,7,CM,COMP,2020-01-02,10,5\n"
    planner.upload("wo.csv", export, mapping="maximo")
    planner.open(f"{planner.address}columns/")
    planner.submit()
    planner.submit()
    planner.confirm()
    assert Order.objects.values_list("number", "kind", "cost").get() == ("S-7", "corrective", 15)


@pytest.mark.parametrize(
    ("cell", "answer", "stored"),
    [
        (
            "records_start\n1;x;01/02/2020",
            {"date_order": "mdy"},
            (dt.datetime(2020, 1, 2, tzinfo=dt.UTC), None),
        ),
        ("corrective_cost\n1;x;1.234", {"decimal": "comma"}, (None, 1234)),
    ],
)
def test_an_ambiguous_column_is_a_question(planner, cell, answer, stored):
    assert "can be read in two ways" in planner.upload("families.csv", f"code;name;{cell}\n")
    planner.post(f"{planner.address}settle/", answer)
    planner.confirm()
    assert Family.objects.values_list("records_start", "corrective_cost").get() == stored


def test_the_excavators_reach_a_first_report(planner, shared_data):
    planner.upload("excavators.csv", (shared_data / "exports" / "excavators.csv").read_bytes())
    planner.submit({"sheet0": "orders"})
    planner.submit(
        {
            "orders-number": "content",
            "orders-started": "BscStartDate",
            "orders-kind": "PMType",
            "orders-description": "OriginalShorttext",
        }
    )
    planner.submit({"PM01": "corrective", "Any other value": "other", "create_missing": "on"})
    planner.confirm()
    run_now("nightly", params={"stages": ["fits"]})
    assert (Order.objects.count(), Equipment.objects.count(), FamilyFit.objects.get().failures) == (
        5485,
        5,
        3002,
    )
