import pytest

from assetmaint.assets.models import Equipment, Family
from assetmaint.jobs.models import DataVersion
from assetmaint.network.models import Item
from planning.models import Decision


def refused(response, status=400):
    assert response.status_code == status, response.json()
    assert set(response.json()) == {"detail", "fields"}
    return response.json()["fields"]


def test_a_record_is_made_changed_and_deleted_by_the_keys_of_the_tables(api, transformer):
    address = f"equipment/{transformer['id']}/"
    assert Equipment.objects.get().family.code == transformer["family"] == "0211"
    before = DataVersion.current()

    assert api.patch(address, {"serial": "S9"}).json() == transformer | {"serial": "S9"}
    assert Equipment.objects.get().history.first().history_user == api.user
    assert DataVersion.current() != before

    assert api.delete(address).status_code == 204
    assert api.get(address).status_code == 404


def test_what_was_read_can_be_sent_back(api, transformer):
    order = api.add("orders", kind="corrective", equipment="T/1", started="2020-01-01T08:00:00-03:00")
    assert api.patch(f"orders/{order['id']}/", order).json() == order


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"tag": "T/1"}, "tag"),
        ({"family": "211"}, "family"),
        ({"retired": "2009-01-01"}, "retired"),
        ({"installed": "0001-01-01T00:00:00Z"}, "installed"),
        ({"attributes": [1]}, "attributes"),
        ({"comissioned": "2011-01-01"}, "comissioned"),
    ],
)
def test_a_bad_value_is_refused_by_name(api, transformer, body, field):
    good = {"tag": "T2", "family": "0211", "commissioned": "2010-01-01"}
    assert list(refused(api.post("equipment/", good | body))) == [field]
    assert Equipment.objects.count() == 1


@pytest.mark.parametrize(
    "body",
    ["[]", "{", '{"name": "a\\u0000"}', '{"preventive_cost": 1e999}', '{"a":' * 5000, '{"name": "\\ud800"}'],
)
def test_a_body_that_cannot_be_stored_is_refused(api, body):
    refused(api.generic("POST", "families/", body, "application/json"))


def test_a_number_must_be_finite(api):
    assert "corrective_cost" in refused(
        api.post("families/", {"code": "1", "name": "x", "corrective_cost": "nan"})
    )


def test_a_change_made_meanwhile_is_not_overwritten(api, transformer):
    address = f"equipment/{transformer['id']}/"
    read = {"If-Match": api.get(address)["ETag"]}
    assert api.patch(address, {"serial": "first"}, headers=read).status_code == 200
    refused(api.patch(address, {"serial": "second"}, headers=read), 412)
    refused(api.delete(address, headers=read), 412)
    assert Equipment.objects.get().serial == "first"


def test_what_the_admin_keeps_read_only_cannot_be_changed(api_as, transformer):
    planner, address = api_as("Planner"), f"families/{Family.objects.get().pk}/"
    assert list(refused(planner.patch(address, {"current_cycle_days": 30}))) == ["current_cycle_days"]
    assert api_as("Manager").patch(address, {"current_cycle_days": 30}).status_code == 200
    assert planner.patch(address, {"current_cycle_days": 30, "name": "Renamed"}).status_code == 200
    request = planner.add("requests")
    assert list(refused(planner.patch(f"requests/{request['id']}/", {"number": "2"}))) == ["number"]


def test_a_record_that_others_need_is_not_deleted(api, transformer):
    response = api.delete(f"families/{Family.objects.get().pk}/")
    refused(response, 409)
    assert "equipment" in response.json()["detail"]


def test_keys_are_looked_up_within_their_network(api, feeders):
    assert all(item.section.network == item.network for item in Item.objects.all())
    decision = api.add("decisions", network="N2", item="span", year=2030, action="overhaul", rule="force")
    assert Decision.objects.get().item.network.name == "N2"
    assert api.patch(f"decisions/{decision['id']}/", {"network": "N1"}).json()["network"] == "N1"
    assert Decision.objects.get().item.network.name == "N1"
    assert len(api.rows("decisions", network="N1")) == 1


def test_a_loop_of_sections_is_refused(api, feeders):
    api.add("sections", network="N1", section="tail", parent="head", customers=1)
    [head] = api.rows("sections", network="N1", section="head")
    assert "loop" in str(refused(api.patch(f"sections/{head['id']}/", {"parent": "tail"})))
    assert "parent" in refused(
        api.post("sections/", head | {"network": "N2", "section": "x", "parent": "tail"})
    )


def test_an_order_links_when_its_equipment_arrives(api, transformer):
    order = api.add("orders", number="1", kind="corrective", equipment="T2", started="2020-01-01")
    assert (order["equipment"], order["linked_equipment"]) == ("T2", None)
    api.add("equipment", tag="T2", family="0211")
    assert [row["linked_equipment"] for row in api.rows("orders", family="0211")] == ["T2"]


def test_a_request_becomes_an_order_that_is_costed_and_closes_it(api, transformer):
    request = api.add("requests", equipment="T/1", opened="2020-01-01T10:00:00Z")
    api.add("crews", name="North")
    api.add("technicians", name="Electrician 1", crew="North", hourly_cost=50)
    order = api.post(f"requests/{request['id']}/raise-order/", {"crew": "North"}).json()
    address = f"orders/{order['id']}/"
    assert (order["status"], order["linked_equipment"], order["crew"]) == ("planned", "T/1", "North")

    refused(api.post(f"{address}start/", {"at": "2019-01-01"}), 409)
    assert api.post(f"{address}start/", {"at": "2020-01-02"}).json()["status"] == "open"
    api.add("labour", order=order["number"], technician="Electrician 1", hours=3, travel_hours=1)
    finished = api.post(f"{address}finish/").json()

    assert (finished["status"], finished["cost"]) == ("done", 200)
    assert api.get(f"requests/{request['id']}/").json()["status"] == "closed"
    refused(api.post(f"{address}cancel/", {"reason": "late"}), 409)
    assert "status" in refused(api.patch(address, {"status": "planned"}))


def test_an_unknown_address_is_answered_in_json(api):
    refused(api.post("families", {}), 404)
