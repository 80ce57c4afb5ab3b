import pytest
from django.contrib.auth.models import Permission
from django.core.files.uploadedfile import SimpleUploadedFile

from assetmaint.assets.models import Family
from assetmaint.imports.saved import saved_mapping
from assetmaint.work.models import Order

FAMILIES = "code,name,corrective_cost\n0211,Transformers,10\n0212,Breakers,dear\n"


@pytest.fixture
def send(api, work_off):
    def upload(name, content, client=api, **fields):
        file = SimpleUploadedFile(name, content.encode())
        response = client.post("imports/", {"file": file, **fields}, format="multipart")
        assert response.status_code == 202, response.json()
        work_off()
        return api.get(f"imports/{response.json()['id']}/").json()

    return upload


def test_a_bad_row_refuses_the_import_and_is_named(api, send):
    result = send("families.csv", FAMILIES)
    [problem] = result["report"]["problems"]
    assert (result["status"], problem["row"], problem["value"]) == ("refused", 3, "dear")
    assert api.get(f"runs/{result['run']}/").json()["status"] == "failed"
    assert not Family.objects.exists()


def test_a_dry_run_is_confirmed_without_its_bad_rows(api, send, work_off):
    result = send("data.csv", FAMILIES, table="families", dry_run=True)
    address = f"imports/{result['id']}/"
    assert (result["status"], result["report"]["tables"][0]["created"]) == ("previewed", 1)
    assert b"Breakers" in b"".join(api.get(f"{address}refused/").streaming_content)
    assert api.post(f"{address}confirm/", {}).status_code == 409
    assert not Family.objects.exists()

    assert api.post(f"{address}confirm/", {"skip_bad_rows": True}).json()["status"] == "importing"
    work_off()
    assert api.get(address).json()["status"] == "imported"
    exported = api.get("exports/families/", headers={"Accept": "text/csv"})
    assert b"0211,Transformers" in b"".join(exported.streaming_content)


def test_a_saved_mapping_keeps_the_order_of_its_patterns(api, send):
    content = '{"tables": {"orders": {"values": {"kind": {"PM0*": "preventive", "*": "other"}}}}}'
    api.add("mappings", name="plant", content=content)
    assert list(saved_mapping("plant").tables["orders"].values["kind"]) == ["PM0*", "*"]
    send("orders.csv", "number,kind,started\n1,PM02,01/02/2020\n", mapping="plant", date_order="dmy")
    assert Order.objects.values_list("kind", "started__month").get() == ("preventive", 2)


def test_a_mapping_is_never_a_path_on_the_server(api, tmp_path):
    (tmp_path / "mapping.json").write_text("{}")
    fields = {"file": SimpleUploadedFile("a.csv", b"a"), "mapping": str(tmp_path / "mapping.json")}
    assert "mapping" in api.post("imports/", fields, format="multipart").json()["fields"]


def test_an_import_beyond_the_roles_is_taken_back(api_as, send):
    technician = api_as("Technician")
    technician.user.user_permissions.add(Permission.objects.get(codename="add_upload"))
    result = send("orders.csv", "number,kind,equipment\n1,other,T1\n", technician, create_missing=True)
    assert "equipment, families" in result["error"]
    assert not Order.objects.exists() and not Family.objects.exists()


@pytest.mark.parametrize("dry_run", [False, True])
def test_only_a_manager_changes_a_cycle_through_a_file(api_as, send, dry_run):
    Family.objects.create(code="1", name="Pumps", current_cycle_days=30)
    file = "code,name,current_cycle_days\n1,Pumps,{}\n2,New,10\n"
    assert (
        "Only a manager" in send("families.csv", file.format(60), api_as("Planner"), dry_run=dry_run)["error"]
    )
    assert Family.objects.get().current_cycle_days == 30
    assert send("families.csv", file.format(30), api_as("Planner"), dry_run=dry_run)["error"] is None
    assert send("families.csv", file.format(60), api_as("Manager"), dry_run=dry_run)["error"] is None


def test_a_dry_run_names_the_columns_that_it_lacks(send):
    result = send("orders.csv", "number,cost\n1,5\n", dry_run=True)
    assert result["status"] == "needs_mapping" and "orders.kind" in result["error"]
