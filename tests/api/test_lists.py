import datetime as dt

import pytest

from assetmaint.work.models import Order


@pytest.fixture
def orders(db):
    start = dt.datetime(2020, 1, 1, tzinfo=dt.UTC)
    Order.objects.bulk_create(
        Order(
            number=f"{n:03}",
            kind=["corrective", "preventive", "other"][n % 3],
            started=start + dt.timedelta(days=n),
            description="oil leak" if n == 7 else "",
        )
        for n in range(30)
    )


def numbers(rows):
    return [int(row["number"]) for row in rows]


def test_pages_hold_every_row_once_even_when_the_order_ties(api, orders):
    seen, address = [], "orders/?ordering=-kind&page_size=7"
    while address:
        page = api.get(address.removeprefix("http://testserver")).json()
        seen, address = seen + numbers(page["results"]), page["next"]
    assert seen == [*range(1, 30, 3), *range(2, 30, 3), *range(0, 30, 3)]


def test_filters_combine(api, orders):
    found = api.rows(
        "orders", kind=["other", "preventive"], started_from="2020-01-03", started_before="2020-01-08"
    )
    assert numbers(found) == [2, 4, 5]
    assert numbers(api.rows("orders", started_before="2020-01-02T23:00:00+23:00")) == [0]
    assert numbers(api.rows("orders", search="LEAK")) == [7]
    assert numbers(api.rows("orders", number="007")) == [7]
    assert api.rows("orders", number="7") == []


@pytest.mark.parametrize(
    "query",
    ["knd=other", "kind=repair", "started_from=yesterday", "ordering=colour", "plan_year=1.5", "number=%00"],
)
def test_a_filter_that_cannot_be_applied_is_refused(api, orders, query):
    response = api.get(f"orders/?{query}")
    assert (response.status_code, list(response.json()["fields"])) == (400, [query.split("=")[0]])
