"""What a test does to a site, and reads from it. These run in a process connected to that site."""

from datetime import timedelta

from django.apps import apps
from django.conf import settings
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.db.models import Count, F
from django.utils import timezone

from assetmaint.assets.models import Family
from assetmaint.celery import app
from assetmaint.imports.engine import import_path
from assetmaint.imports.uploads import receive
from assetmaint.jobs import engine
from assetmaint.jobs.models import Run, SiteSettings
from assetmaint.jobs.schema import upgrade
from assetmaint.network.models import Group
from assetmaint.portal.example import Size, write_example
from assetmaint.work.models import Attachment, Order, Request
from planning.models import GroupPlan
from reliability.models import FamilyFit


def load_example(vegetation=False):
    """Returns the code of the busiest family and the name of a group."""
    upgrade()
    write_example(settings.DATA_DIR / "example", Size(0.03, 2, 1, 12))
    if not vegetation:  # its models are the slowest part of so small a run
        (settings.DATA_DIR / "example" / "vegetation.csv").unlink()
    import_path(settings.DATA_DIR / "example")
    SiteSettings(curve_points=2, nightly_enabled=False).save()
    User.objects.create_superuser("manager", password="a password for a drill")
    busiest = Family.objects.annotate(work=Count("equipment__orders")).order_by("-work").first()
    return busiest.code, Group.objects.order_by("name").first().name


def start(*stages):
    params = {"force": True} | ({"stages": stages} if stages else {})
    return engine.start("nightly", params=params).pk


def run_here(as_of):
    return engine.run_now("nightly", as_of=as_of).pk


def describe(run_id):
    run = Run.objects.get(pk=run_id)
    steps = {
        (step.stage, step.key): {
            "id": step.pk,
            "status": step.status,
            "attempt": step.attempt,
            "error": str(step.error_message),
            "worker": step.worker,
        }
        for step in run.steps.all()
    }
    return {"id": run.pk, "status": run.status, "steps": steps}


def nightly_runs():
    return list(Run.objects.filter(kind="nightly").order_by("id").values_list("id", flat=True))


def shown():
    """The run behind each result that the pages show, and the numbers in it."""
    fits = FamilyFit.objects.current().values_list("family__code", "run", "failures")
    plans = GroupPlan.objects.current().values_list("group__name", "run", "cost")
    return sorted([("fits", *row) for row in fits] + [("plans", *row) for row in plans])


def stored(run_id):
    fits = FamilyFit.objects.filter(run=run_id).values_list("family__code", flat=True)
    plans = GroupPlan.objects.filter(run=run_id).values_list("group__name", flat=True)
    return sorted([("fits", key) for key in fits] + [("plans", key) for key in plans])


def count_orders():
    return Order.objects.count()


def request_descriptions(prefix):
    return sorted(
        Request.objects.filter(description__startswith=prefix).values_list("description", flat=True)
    )


def deliver(task, *arguments):
    app.send_task(task, arguments)


def miss_three_nights():
    Run.objects.update(created=F("created") - timedelta(days=3))
    SiteSettings.objects.update(nightly_enabled=True)


def switch_schedule_off():
    SiteSettings.objects.update(nightly_enabled=False)


def drop_other_connections():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
        return cursor.fetchone()[0]


def cancel_and_import(family):
    """Cancel half of a family's repairs by hand, and take the rest back out with an import."""
    repairs = list(Order.objects.filter(equipment__family__code=family, kind="corrective", status="done"))
    half = len(repairs) // 2
    Order.objects.filter(pk__in=[order.pk for order in repairs[:half]]).update(status="cancelled")
    file = settings.DATA_DIR / "orders.csv"
    file.write_text("number,kind\n" + "".join(f"{order.number},other\n" for order in repairs[half:]))
    import_path(file)


def attach(name, content):
    order = Order.objects.order_by("pk").first()
    return Attachment.objects.create(order=order, file=ContentFile(content, name=name)).file.name


def upload(text):
    file = SimpleUploadedFile("orders.csv", text.encode())
    return receive(file, User.objects.get(), {}, preview=False).run_id


def add_request():
    return Request.objects.create(opened=timezone.now()).pk


def every_table():
    models = [model for model in apps.get_models(include_auto_created=True) if not model._meta.proxy]
    tables = {model._meta.db_table: model._base_manager.order_by("pk").values() for model in models}
    assert set(tables) == set(connection.introspection.table_names()) - {"django_migrations"}
    return {
        table: [{k: bytes(v) if isinstance(v, memoryview) else v for k, v in row.items()} for row in rows]
        for table, rows in tables.items()
    }
