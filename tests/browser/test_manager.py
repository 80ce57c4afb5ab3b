import pytest
from playwright.sync_api import expect

from assetmaint.jobs.models import SiteSettings
from assetmaint.work.models import Order
from tests.planning import small

pytestmark = pytest.mark.browser


def test_a_manager_goes_from_the_home_page_to_released_orders(page, log_in, tmp_path):
    SiteSettings(curve_points=4).save()
    small.load(tmp_path, **small.TABLES)
    small.nightly(stages=None)
    log_in("Manager")

    decisions = page.locator("section", has=page.get_by_role("heading", name="Needs a decision"))
    decisions.get_by_role("link", name="North").click()
    expect(page.locator(".am-chart .main-svg").first).to_be_visible()
    page.get_by_role("button", name="Approve this plan").click()
    page.get_by_role("button", name="Release 2021").click()
    expect(page.get_by_text("2021 is released")).to_be_visible()

    released = list(Order.objects.all())
    assert {(order.status, order.plan_year, order.network) for order in released} == {("planned", 2021, "F1")}
    page.get_by_role("link", name="Work orders").first.click()
    expect(page.locator("#result_list .field-number")).to_have_count(len(released))
    page.get_by_role("link", name=released[0].number).click()
    expect(page.get_by_role("button", name="Start", exact=True)).to_be_visible()
