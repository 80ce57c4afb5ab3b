import re

import pytest
from playwright.sync_api import expect

from assetmaint.assets.models import Equipment, Family
from assetmaint.work.models import Crew, Material, Order, Technician

pytestmark = pytest.mark.browser


def choose(page, field, text):
    page.locator(f"#id_{field} + .select2").click()
    page.keyboard.type(text)
    page.locator(".select2-results__option", has_text=text).click()


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


def test_a_technician_on_a_phone_takes_a_request_to_a_finished_order(page, log_in):
    Equipment.objects.create(tag="REG-7", family=Family.objects.create(code="0211", name="Regulator"))
    Technician.objects.create(name="Technician 1", hourly_cost=40, crew=Crew.objects.create(name="North"))
    page.set_viewport_size({"width": 390, "height": 844})
    log_in("Technician")

    page.goto("/admin/work/request/add/")
    choose(page, "equipment", "REG-7")
    page.locator("#id_description").fill("Oil leak at the bushing")
    press(page, "Save")
    press(page, "Raise an order", role="link")
    choose(page, "crew", "North")
    press(page, "Save")

    with page.expect_navigation():
        page.locator("#id_cost").press("Enter")
    assert Order.objects.get().status == "planned"  # Enter saves, and takes no step
    press(page, "Start")
    expect(page.get_by_text("Order WO-000001 has started.")).to_be_visible()

    page.locator("#labour-group .add-row").click()
    choose(page, "labour-0-technician", "Technician 1")
    page.locator("#id_labour-0-hours").fill("2.5")
    page.locator("#id_labour-0-travel_hours").fill("0.5")
    page.locator("#attachments-group .add-row").click()
    photo = {"name": "bushing.jpg", "mimeType": "image/jpeg", "buffer": b"a photo"}
    page.locator("#id_attachments-0-file").set_input_files(photo)
    press(page, "Finish")

    expect(page.get_by_text("Request RQ-000001 is closed.")).to_be_visible()
    expect(page.get_by_role("link", name="bushing.jpg")).to_be_visible()
    order = Order.objects.get()
    assert (order.status, order.cost, order.crew.name) == ("done", 120, "North")
    press(page, "Equipment page", role="link")
    expect(page.get_by_role("row", name="Oil leak at the bushing")).to_contain_text("Failure")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_cancelling_asks_for_a_reason_and_comes_back(page, log_in):
    order = Order.objects.create(kind="inspection", status="planned")
    log_in("Technician")
    page.goto(order.get_absolute_url())
    press(page, "Cancel order")
    page.get_by_label("Reason").fill("Road closed")
    press(page, "Cancel order")
    expect(page.locator(".am-lead")).to_contain_text("Cancelled Road closed")


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_each_order_prints_on_one_page_even_a_long_one(page, log_in, paper):
    steps = "\n".join(f"{n}. Check, clean and tighten terminal {n}." for n in range(1, 81))
    short, long = (
        Order.objects.create(kind="preventive", status="planned", procedure=p) for p in ("", steps)
    )
    for n in range(12):
        long.materials.create(material=Material.objects.create(name=f"Part {n}"), quantity=1)
    log_in("Viewer")
    page.goto(f"/work/print/?order={short.pk}&order={long.pk}")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 2
