from django.contrib import admin
from django.contrib.auth.models import User
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assetmaint.assets.models import Equipment, Family, Location, Specialty, Specification, Supplier
from assetmaint.jobs.engine import run_now
from assetmaint.network.models import Item, Kind, Network, Section
from assetmaint.work.models import Crew, Material, Order, Request, TaskType, Technician, Tool
from assetmaint.work.quality import CHECKS, REGIONS
from tests.work.records import at, order

MARKUP = "<i>x</i>"


def add_one_of_everything(number, unit):
    name = f"{MARKUP}{number}"
    specialty, location, supplier, crew, task, *_ = (
        model.objects.create(name=name)
        for model in (Specialty, Location, Supplier, Crew, TaskType, Material, Tool)
    )
    Technician.objects.create(name=name, crew=crew, user=User.objects.create(username=name))
    family = Family.objects.create(code=name, name=name, specialty=specialty)
    make = Specification.objects.create(family=family, name=name)
    piece = Equipment.objects.create(
        tag=name, family=family, specification=make, location=location, supplier=supplier, parent=unit
    )
    unit.location, unit.attributes = location, {name: name}
    unit.save()
    for each in (piece, unit):
        call = Request.objects.create(
            equipment=each, opened=at("2020-01-01"), description=name, priority=name
        )
        for status in ("open", "done"):
            order(
                each, request=call, crew=crew, task_type=task, status=status, started="2020-01-02", item=name
            )
    network = Network.objects.create(name=name)
    head = Section.objects.create(network=network, name=name, customers=1)
    Section.objects.create(network=network, name="below", customers=1, parent=head)
    kind = Kind.objects.create(name=name, ageing=1, corrective_cost=1)
    Item.objects.create(network=network, section=head, name=name, kind=kind, equipment=piece)


def test_no_page_asks_more_queries_for_more_rows_or_shows_typed_markup(unit, client_of):
    client = client_of("Administrator")
    lists = [
        f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        for model in admin.site._registry
        if model._meta.app_label in ("assets", "network", "work", "auth")
    ]
    urls = [
        *lists,
        *(each.url for each in [*REGIONS, *CHECKS]),
        "/work/",
        "/quality/",
        unit.get_absolute_url(),
    ]

    def count_queries():
        run_now("nightly", params={"stages": ["audit"]})
        sheets = "&".join(f"order={pk}" for pk in Order.objects.values_list("pk", flat=True))
        counts = {}
        for url in [*urls, f"/work/print/?{sheets}"]:
            with CaptureQueriesContext(connection) as queries:
                response = client.get(url)
            assert response.status_code == 200, url
            assert MARKUP not in response.text, url
            counts[url.partition("order=")[0]] = len(queries)
        return counts

    for number in range(2):
        add_one_of_everything(number, unit)
    few = count_queries()
    for number in range(2, 6):
        add_one_of_everything(number, unit)
    assert count_queries() == few
