import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assetmaint.api.views import router
from assetmaint.assets.models import Family
from assetmaint.work.models import Order
from planning.results import plans_json
from reliability.results import families_json
from reliability.vegetation.results import run_json


def test_results_are_those_of_the_nightly_job_and_trials_replace_nothing(api_as, utility, work_off):
    viewer, planner = api_as("Viewer"), api_as("Planner")
    fits, plans = viewer.rows("fits"), viewer.rows("plans")
    assert [fit["summary"] for fit in fits] == families_json(utility) != []
    assert [(p["group"], p["cost"]) for p in plans] == [(p["group"], p["cost"]) for p in plans_json(utility)]
    assert [forecast["summary"] for forecast in viewer.rows("vegetation-forecasts")] == [run_json(utility)]

    refit = planner.post(f"fits/{fits[0]['id']}/refit/", {"preventive_cost": 1, "corrective_cost": 50}).json()
    what_if = planner.post(f"plans/{plans[0]['id']}/what-if/", {"years": 1, "fec": [1000]}).json()
    assert viewer.rows("plans", run=what_if["id"]) == []
    work_off()

    assert [fit["family"] for fit in viewer.rows("fits", run=refit["id"])] == [fits[0]["family"]]
    assert [plan["fec_limit"] for plan in viewer.rows("plans", run=what_if["id"])] == [1000]
    assert (viewer.rows("fits"), viewer.rows("plans")) == (fits, plans)


def test_only_a_manager_adopts_approves_and_releases(api_as, utility):
    manager, others = api_as("Manager"), [api_as(role) for role in ("Viewer", "Planner", "Administrator")]

    def decide(address, body=None):
        assert [other.post(address, body).status_code for other in others] == [403] * 3
        response = manager.post(address, body)
        assert response.status_code == 200, response.json()
        return response.json()

    cycle = next(
        row for row in manager.rows("cycles") if row["awaits_decision"] and row["recommended_cycle_days"]
    )
    assert decide(f"cycles/{cycle['id']}/adopt/")["user"] == manager.user.username
    assert Family.objects.get(code=cycle["family"]).current_cycle_days == round(
        cycle["recommended_cycle_days"]
    )
    assert manager.post(f"cycles/{cycle['id']}/adopt/").status_code == 409

    plan = next(row for row in manager.rows("plans") if row["cost"])
    work = manager.rows(f"plans/{plan['id']}/work", page_size=1000)
    assert manager.post(f"plans/{plan['id']}/approve/", {"point": 99}).status_code == 409
    approval = decide(f"plans/{plan['id']}/approve/")
    assert manager.rows(f"approvals/{approval['id']}/work", page_size=1000) == work

    year, before = work[0]["year"], Order.objects.count()
    release = decide(f"approvals/{approval['id']}/release/", {"year": year})
    assert decide(f"approvals/{approval['id']}/release/", {"year": year}) == release
    assert (
        Order.objects.count() - before == release["order_count"] == sum(row["year"] == year for row in work)
    )


def test_every_list_takes_as_many_queries_for_one_row_as_for_many_and_sorts_by_every_field(api, utility):
    def queries(name, size):
        with CaptureQueriesContext(connection) as captured:
            rows = api.rows(name, page_size=size)
        return len(captured), len(rows)

    api.rows("families")  # the token's first use is noted
    longer = []
    for name, view, _basename in router.registry:
        if hasattr(view, "queryset"):
            (for_one, _one), (for_many, many) = queries(name, 1), queries(name, 200)
            assert for_one == for_many <= 5, name
            longer += [name] * (many > 1)
            api.rows(name, ordering=",".join(view.ordering_paths), page_size=1)
    assert {"equipment", "requests", "orders", "sections", "items", "cycles", "risks", "plans"} <= set(longer)


@pytest.mark.parametrize(
    ("role", "allowed"),
    [
        ("Viewer", []),
        ("Technician", ["requests"]),
        ("Planner", ["requests", "families", "limits", "runs", "imports"]),
    ],
)
def test_roles_allow_what_they_allow_in_the_admin(api_as, role, allowed):
    api = api_as(role)
    resources = ["requests", "families", "limits", "runs", "imports"]
    assert [name for name in resources if api.post(f"{name}/", {"?": 1}).status_code != 403] == allowed
    assert api.get("orders/").status_code == 200


def test_a_user_with_no_role_reads_nothing(api_as):
    api = api_as("Viewer")
    api.user.groups.clear()
    for name, view, _basename in router.registry:
        assert api.get(f"{name}/" if hasattr(view, "queryset") else "exports/orders/").status_code == 403


def test_a_run_is_queued_once_followed_and_stopped(api, work_off):
    run = api.post("runs/", {"as_of": "2024-06-30"}).json()
    assert (run["status"], run["as_of"]) == ("queued", "2024-06-30T00:00:00Z")
    assert api.post("runs/", {}).json()["id"] == run["id"]
    assert api.post(f"runs/{run['id']}/stop/").json()["status"] == "failed"
    assert "stopped by" in api.rows(f"runs/{run['id']}/log")[0]["text"]

    run = api.post("runs/", {}).json()
    work_off()
    ended = api.get(f"runs/{run['id']}/").json()
    assert (ended["status"], ended["progress"]) == ("finished", 1)
