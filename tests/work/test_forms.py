"""Daily work through the admin's own forms."""

from assetmaint.assets.models import Equipment, Location
from assetmaint.work import services
from assetmaint.work.models import Crew, Order, Request, Technician
from tests.work.records import form_values, fresh, order, said, submit

ORDERS = "/admin/work/order/"


def test_from_a_request_to_a_finished_order(unit, client_of):
    technician, person = client_of("Technician"), Technician.objects.create(name="T1", hourly_cost=50)
    submit(technician, f"/admin/work/request/add/?equipment={unit.pk}", description="Hums", priority="urgent")
    call = Request.objects.get()
    submit(technician, f"{ORDERS}add/?request={call.pk}")
    job = Order.objects.get()
    assert (job.request, job.equipment_tag, job.description, job.priority) == (
        call,
        "REG-1",
        "Hums",
        "urgent",
    )

    assert "has started" in said(submit(technician, job.get_absolute_url(), _start=""))
    hours = {"labour-TOTAL_FORMS": 1, "labour-0-technician": person.pk, "labour-0-hours": 2}
    finish = submit(technician, job.get_absolute_url(), _finish="", **hours, **{"labour-0-travel_hours": 1})
    assert "Request RQ-000001 is closed" in said(finish)
    assert (fresh(job).status, fresh(job).cost) == ("done", 150)


def test_a_refused_finish_shows_why_and_saves_nothing(unit, client_of):
    job = order(unit, status="open", started="2020-05-02")
    early = {"finished_0": "2020-05-01", "finished_1": "10:00", "description": "Changed"}
    page = submit(client_of("Technician"), job.get_absolute_url(), _finish="", **early)
    assert "Work cannot finish before its start" in page.text
    assert 'name="_finish"' in page.text
    assert (fresh(job).status, fresh(job).description) == ("open", "")


def test_a_form_opened_before_someone_elses_step_saves_nothing(unit, client_of):
    job, technician = order(unit, status="planned"), client_of("Technician")
    opened = form_values(technician.get(job.get_absolute_url()))
    services.start_order(job)
    assert "Someone changed this record" in technician.post(job.get_absolute_url(), opened).text
    assert fresh(job).status == "open"


def test_a_broken_link_survives_an_edit_and_can_be_mended_or_cleared(unit, client_of):
    job, planner = order(equipment_tag="<b>REG1", priority="2-Alta"), client_of("Planner")
    url = job.get_absolute_url()
    assert "Entered as “&lt;b&gt;REG1”" in planner.get(url).text
    submit(planner, url, description="Seen")
    assert list(Order.objects.values_list("description", "equipment_tag", "priority")) == [
        ("Seen", "<b>REG1", "2-Alta")
    ]
    submit(planner, url, equipment=unit.pk)
    assert fresh(job).equipment_tag == "REG-1"
    submit(planner, url, equipment="")
    assert (fresh(job).equipment_tag, fresh(job).equipment) == ("", None)


def test_a_bulk_step_asks_once_and_names_each_refusal(unit, client_of):
    jobs = [order(unit, status=status) for status in ("planned", "planned", "done")]
    crew, planner = Crew.objects.create(name="North"), client_of("Planner")
    chosen = {"action": "assign", "index": 0, "_selected_action": [job.pk for job in jobs]}
    question = planner.post(ORDERS, chosen)
    answer = planner.post(ORDERS, {**form_values(question), "crew": crew.pk}, follow=True)
    assert "done for 2 records" in said(answer)
    assert "WO-000003 is already finished" in said(answer)
    assert [fresh(job).crew for job in jobs] == [crew, crew, None]


def test_orders_are_raised_for_a_selection_of_requests(call, client_of):
    answer = {"_answered": "yes", "kind": "inspection", "due": "2030-01-31"}
    chosen = {"action": "raise_orders", "_selected_action": call.pk}
    client_of("Planner").post("/admin/work/request/", chosen | answer)
    assert (call.orders.get().kind, str(call.orders.get().due)) == ("inspection", "2030-01-31")


def test_search_and_filters(call, unit, client_of):
    viewer = client_of("Viewer")
    inherited = order(request=call, started="2020-03-31 23:00")
    ghost = order(equipment_tag="GHOST", description="Broken bushing", status="planned", due="2020-01-01")
    for query, expected in {
        "q=reg-1": [inherited],
        "q=ghost+bushing": [ghost],
        "q=RQ-000001": [inherited],
        "backlog=overdue": [ghost],
        "started_from=2020-03-31&started_to=2020-03-31": [inherited],
        f"equipment__family__id__exact={unit.family_id}": [inherited],
        f"equipment__id__exact={unit.pk}": [inherited],
    }.items():
        assert list(viewer.get(f"{ORDERS}?{query}").context["cl"].result_list) == expected, query


def test_history_is_not_deleted_even_in_bulk(unit, client_of):
    job, administrator = order(unit), client_of("Administrator")
    for url, record in ((ORDERS, job), ("/admin/assets/equipment/", unit)):
        assert administrator.post(f"{url}{record.pk}/delete/", {"post": "yes"}).status_code == 403
        administrator.post(url, {"action": "delete_selected", "_selected_action": record.pk, "post": "yes"})
        assert fresh(record) == record


def test_the_timeline_has_failures_work_and_changed_fields(call, unit, client_of):
    Equipment.objects.update(attributes={"kVA": 75})
    order(request=call, started="2020-03-02")
    order(unit, "preventive", finished="2021-01-01")
    planner, yard = client_of("Planner"), Location.objects.create(name="Yard")
    url = f"/admin/assets/equipment/{unit.pk}/change/"
    assert "as name: value" in submit(planner, url, attributes="heavy").text
    assert "cannot be a part of itself" in submit(planner, url, parent=unit.pk).text
    submit(planner, url, location=yard.pk, attributes="kVA: 75\r\nOil: mineral")
    assert fresh(unit).attributes == {"kVA": 75, "Oil": "mineral"}

    events = planner.get(unit.get_absolute_url()).context["blocks"][-1].rows
    labels = ["Changed", "Changed", "Registered", "Preventive", "Failure", "Commissioned"]
    assert [event.what.value for event in events] == labels
    assert ("Location: – → Yard", "planner") in [(event.detail, event.who) for event in events]
    assert events[4].when == call.opened


def test_a_date_without_a_time_is_its_midnight_even_where_the_clocks_skip_it(unit, client_of, settings):
    settings.TIME_ZONE = "America/Sao_Paulo"
    url = f"/admin/assets/equipment/{unit.pk}/change/"
    submit(client_of("Planner"), url, retired_0="2018-11-04", retired_1="")
    assert fresh(unit).retired.isoformat() == "2018-11-04T03:00:00+00:00"


def test_starting_replaces_a_start_that_was_only_foreseen(unit, client_of):
    job = order(unit, status="planned", started="2999-01-01")
    submit(client_of("Technician"), job.get_absolute_url(), _start="")
    assert fresh(job).status == "open"
    assert fresh(job).started.year < 2999
