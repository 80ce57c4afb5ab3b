import random

import pytest

from assetmaint.assets.models import Equipment
from assetmaint.work.audit import count_regions
from assetmaint.work.links import broken_links, relink
from assetmaint.work.models import Order, Request
from tests.work.records import fresh, order


def random_register(seed):
    """Typed keys, of which some are blank and some match nothing."""
    rng = random.Random(seed)
    tags = ["", "", *(f"E{n}" for n in range(16))]
    numbers = ["", "", "", *(f"R{n}" for n in range(24))]
    requests = {f"R{n}": rng.choice(tags) for n in range(18)}
    statuses = ["planned", "open", "done", "done", "cancelled"]
    orders = {f"W{n}": (rng.choice(numbers), rng.choice(tags), rng.choice(statuses)) for n in range(22)}
    return {f"E{n}" for n in range(11)}, requests, orders


def expected_links(equipment, requests, orders):
    links = {}
    for number, (request, tag, _) in orders.items():
        tag = tag or requests.get(request)
        links[number] = (request if request in requests else None, tag if tag in equipment else None)
    return links


def unsaved(family, equipment, requests, orders):
    return [
        [Equipment(tag=tag, family=family) for tag in sorted(equipment)],
        [Request(number=number, equipment_tag=tag) for number, tag in requests.items()],
        [
            Order(number=number, request_number=request, equipment_tag=tag, status=status, kind="other")
            for number, (request, tag, status) in orders.items()
        ],
    ]


def stored_links():
    return {
        row[0]: row[1:] for row in Order.objects.values_list("number", "request__number", "equipment__tag")
    }


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("bulk", [True, False])
def test_links_and_regions_are_the_same_in_any_order_of_arrival(family, seed, bulk):
    equipment, requests, orders = register = random_register(seed)
    tables = unsaved(family, *register)
    if bulk:
        for table in random.Random(seed).sample(tables, 3):
            type(table[0]).objects.bulk_create(table)
            relink()
    else:
        records = [record for table in tables for record in table]
        for record in random.Random(seed).sample(records, len(records)):
            record.save()

    links = expected_links(*register)
    assert stored_links() == links
    for request in Request.objects.all():
        statuses = {status for number, _, status in orders.values() if number == request.number}
        assert (request.status == "closed") == (statuses - {"cancelled"} == {"done"})

    shapes = [(bool(request), bool(tag)) for request, tag in links.values()]
    unanswered = [tag in equipment for number, tag in requests.items() if number not in dict(links.values())]
    assert count_regions() == {
        "all_three": shapes.count((True, True)),
        "requests_and_orders": shapes.count((True, False)),
        "equipment_and_orders": shapes.count((False, True)),
        "orders_only": shapes.count((False, False)),
        "equipment_and_requests": unanswered.count(True),
        "requests_only": unanswered.count(False),
        "equipment_only": len(equipment - set(requests.values()) - {tag for _, tag in links.values()}),
    }


@pytest.mark.parametrize("seed", range(4))
def test_relinking_follows_keys_that_an_import_changed(family, seed):
    for table in unsaved(family, *random_register(seed)):
        type(table[0]).objects.bulk_create(table)
    relink()
    _, requests, orders = register = random_register(seed + 100)
    for number, tag in requests.items():
        Request.objects.filter(number=number).update(equipment_tag=tag)
    for number, (request, tag, _) in orders.items():
        Order.objects.filter(number=number).update(request_number=request, equipment_tag=tag)
    relink()
    assert stored_links() == expected_links(*register)


def test_a_renamed_tag_keeps_its_history(call, unit):
    job = order(unit)
    unit.tag = "REG-1A"
    unit.save()
    relink()
    assert (fresh(job).equipment, fresh(job).equipment_tag, fresh(call).equipment) == (unit, "REG-1A", unit)


def test_broken_links_count_only_keys_that_match_nothing(call):
    order(equipment_tag="GHOST", request_number="R404")
    order(equipment_tag="GHOST", request=call)
    order()
    assert broken_links() == {
        "requests_without_equipment": 0,
        "orders_without_equipment": 2,
        "orders_without_request": 1,
    }
