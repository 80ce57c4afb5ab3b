import pytest

from assetmaint.work.models import Material, Order, Technician, Tool
from tests.work.records import fresh, order


@pytest.fixture
def job(unit):
    job = order(unit, status="open")
    job.labour.create(
        technician=Technician.objects.create(name="T1", hourly_cost=40), hours=3, travel_hours=0.5
    )
    job.materials.create(material=Material.objects.create(name="Oil", unit_cost=12.35), quantity=2)
    job.tools.create(tool=Tool.objects.create(name="Crane", hourly_cost=500), hours=1, hourly_cost=100)
    return fresh(job)


def test_cost_is_added_up_and_follows_the_lines(job):
    assert job.cost == 140 + 24.7 + 100
    job.tools.get().delete()
    assert fresh(job).cost == 164.7
    job.labour.all().delete()
    job.materials.all().delete()
    assert fresh(job).cost is None


def test_a_new_price_leaves_past_lines_alone(job):
    Material.objects.update(unit_cost=99)
    job.materials.get().save()
    assert fresh(job).cost == 264.7


def test_a_cost_imported_whole_stands_until_it_is_cleared(job):
    Order.objects.update(cost=1000)
    job.tools.get().delete()
    job = fresh(job)
    assert (job.cost, job.added_up_cost) == (1000, 164.7)
    job.cost = None
    job.save()
    assert fresh(job).cost == 164.7
