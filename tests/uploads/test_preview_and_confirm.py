import datetime as dt
import io
import zipfile
from pathlib import Path

import pytest
from django.contrib.auth.models import Permission
from django.core.files.uploadedfile import SimpleUploadedFile

from assetmaint.assets.models import Family
from assetmaint.imports.models import Upload
from assetmaint.jobs import engine
from assetmaint.jobs.models import Run
from assetmaint.messages import Message
from assetmaint.network.models import Section
from assetmaint.tables import limits
from assetmaint.work.models import Order

FAMILIES = "code,name,corrective_cost\n0211,Transformers,10\n"


def test_the_request_only_queues_the_work(planner):
    response = planner.client.post(
        "/imports/", {"file": SimpleUploadedFile("families.csv", FAMILIES.encode())}
    )
    assert (Run.objects.get().status, Upload.objects.get().sheets) == ("queued", [])
    assert "<progress" in planner.client.get(response.url).text


def test_the_preview_shows_old_and_new_values_as_text(planner):
    Family.objects.create(code="0211", name="<b>Old</b>")
    page = planner.upload("families.csv", FAMILIES)
    assert "Records to change: 1." in page and "&lt;b&gt;Old" in page and "Transformers" in page
    assert Family.objects.get().name == "<b>Old</b>"


def test_refused_rows_are_shown_left_out_on_request_and_mended(planner):
    page = planner.upload("families.csv", FAMILIES + "0212,Breakers,dear\n")
    assert "dear" in page and "corrective_cost" in page
    planner.confirm()
    assert not Family.objects.exists()

    planner.confirm(skip_bad_rows="on")
    assert Family.objects.get().code == "0211"

    refused = planner.download(f"{planner.address}refused/")
    planner.upload("families-refused.csv", refused.replace(b"dear", b"99"))
    planner.confirm()
    assert Family.objects.get(code="0212").corrective_cost == 99


def test_confirming_twice_imports_once(planner):
    planner.upload("families.csv", FAMILIES)
    fields = {"preview": Upload.objects.get().run_id}
    planner.client.post(planner.address, fields)
    planner.client.post(planner.address, fields)
    assert Run.objects.filter(kind="import").count() == 1


def test_a_preview_that_was_replaced_cannot_be_confirmed(planner):
    planner.upload("families.csv", FAMILIES)
    seen = Upload.objects.get().run_id
    planner.post(f"{planner.address}settle/", {"decimal": "comma"})
    assert "The preview changed" in planner.confirm(preview=seen)
    assert not Family.objects.exists()


def test_a_sheet_can_be_left_out(planner):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("families.csv", FAMILIES)
        archive.writestr("orders.csv", "number,kind\n1,corrective\n")
    assert "Records to create: 2." in planner.upload("all.zip", content.getvalue())
    planner.open(f"{planner.address}sheets/")
    planner.submit({"sheet1": ""})
    planner.confirm()
    assert (Family.objects.count(), Order.objects.count()) == (1, 0)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("orders.xlsx", b"PK\x03\x04 cut short", "cannot be unpacked"),
        ("feeder.dss", b"New Circuit.demo", "only the command line"),
        ("ç" * 200 + ".csv", b"PK\x03\x04", "cannot be unpacked"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(planner, name, content, cause):
    assert cause in planner.upload(name, content)


def test_a_file_past_the_limit_is_refused_at_once(planner, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 20_000)
    assert "larger than the limit" in planner.upload("families.csv", FAMILIES * 1000)
    assert not Upload.objects.exists()


def test_a_stopped_run_can_be_started_again(planner):
    planner.client.post("/imports/", {"file": SimpleUploadedFile("families.csv", FAMILIES.encode())})
    engine.stop(Run.objects.get(), Message("Stopped for the test."))
    assert "Stopped for the test." in planner.open(Upload.objects.get().get_absolute_url())
    assert "Records to create: 1." in planner.post(f"{planner.address}settle/", {})


def test_importing_needs_the_right_to_change_each_table(visitor_as):
    technician = visitor_as("Technician")
    assert "Export tables" in technician.open("/imports/")
    assert technician.client.get("/imports/1/").status_code == 403

    technician.user.user_permissions.add(Permission.objects.get(codename="add_upload"))
    assert "do not allow importing families" in technician.upload("families.csv", FAMILIES)
    assert "Records to create: 1." in technician.upload("orders.csv", "number,kind\n1,corrective\n")


def test_old_uploads_are_forgotten(planner):
    planner.upload("families.csv", FAMILIES)
    file = Path(Upload.objects.get().file.path)
    Upload.objects.update(uploaded=Upload.objects.get().uploaded - dt.timedelta(days=91))
    planner.upload("families.csv", FAMILIES)
    assert Upload.objects.count() == 1 and not file.exists()


def test_a_bdgd_file_can_be_uploaded(planner, shared_data):
    pytest.importorskip("pyogrio")
    file = shared_data / "networks" / "mux-energia-2024.gdb.zip"
    planner.upload(file.name, file.read_bytes())
    planner.confirm()
    assert Section.objects.count() == 90
