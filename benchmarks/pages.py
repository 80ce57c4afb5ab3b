"""How long every list and report takes with 332,420 real orders loaded. The target is 0.5 s each.

    python benchmarks/pages.py [--quick] [--database-url postgres://...]

The baseline is Django's stock admin list of the same orders, with the same columns and search fields.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
FLEET = ROOT.parent / "shared" / "data" / "registers" / "fleet.zip"
TARGET_SECONDS = 0.5
ORDERS = "/admin/work/order/"


def load(register: Path) -> None:
    from django.core.management import call_command

    from assetmaint.jobs.engine import run_now
    from assetmaint.work.models import Order

    call_command("migrate", verbosity=0)
    if not Order.objects.exists():
        call_command("import", str(register))
        run_now("nightly")


def addresses() -> list[str]:
    from django.contrib import admin
    from django.db.models import Count

    from assetmaint.assets.models import Equipment
    from assetmaint.portal.menu import REPORTS
    from assetmaint.work.models import Order
    from assetmaint.work.quality import CHECKS, REGIONS

    busiest = Equipment.objects.annotate(jobs=Count("orders")).latest("jobs")
    order_lists = [
        f"p={Order.objects.count() // 50 or 1}",
        "o=6",
        "o=-8",
        "q=2015-30",
        "q=nowhere",
        "backlog=all",
        "backlog=overdue",
        "status__exact=done",
        "kind__exact=preventive",
        "started_from=2015-01-01&started_to=2015-12-31",
        f"equipment__family__id__exact={busiest.family_id}",
    ]
    return [
        *(address for _, _, address, _ in REPORTS),
        f"/cycles/{busiest.family_id}/",
        busiest.get_absolute_url(),
        Order.objects.latest("pk").get_absolute_url(),
        *(f"/admin/{model._meta.app_label}/{model._meta.model_name}/" for model in admin.site._registry),
        *(f"{ORDERS}?{query}" for query in order_lists),
        *(selection.url for selection in [*REGIONS, *CHECKS]),
    ]


def stock_list(user: Any, query: str) -> Any:
    from django.contrib import admin
    from django.test import RequestFactory
    from unfold.admin import ModelAdmin

    from assetmaint.work.models import Order

    class Stock(ModelAdmin):
        list_display = [
            "number",
            "equipment",
            "kind",
            "status",
            "due",
            "started",
            "crew",
            "cost",
            "description",
        ]
        list_select_related = ["equipment", "crew"]
        list_per_page = 50
        search_fields = ["number", "equipment__tag", "equipment_tag", "description", "request_number", "item"]

    request = RequestFactory(SERVER_NAME="localhost").get(f"{ORDERS}?{query}")
    request.user = user
    return Stock(Order, admin.site).changelist_view(request).render()


def measure(name: str, fetch: Callable[[], Any], repeats: int) -> float:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    with CaptureQueriesContext(connection) as queries:
        status = fetch().status_code
    count = len(queries)
    if status != 200:
        raise SystemExit(f"{name} answered {status}.")
    wall, cpu = [], []
    for _ in range(repeats):
        started, used = time.perf_counter(), time.process_time()
        fetch()
        wall.append(time.perf_counter() - started)
        cpu.append(time.process_time() - used)
    print(f"{statistics.median(wall):7.3f} {statistics.median(cpu):7.3f} {count:8}  {name}", flush=True)
    return statistics.median(wall)


def run(register: Path, repeats: int) -> None:
    import django

    django.setup()
    from django.contrib.auth.models import User
    from django.test import Client

    load(register)
    user = User.objects.get_or_create(username="benchmark", is_superuser=True)[0]
    client = Client(SERVER_NAME="localhost")
    client.force_login(user)
    print(" wall s   CPU s  queries  page")
    seconds = {
        address: measure(address, partial(client.get, address, follow=True), repeats)
        for address in addresses()
    }
    for query in ("", "o=6", "q=nowhere"):
        measure(f"baseline: stock admin {ORDERS}?{query}", partial(stock_list, user, query), repeats)
    slowest = max(seconds, key=seconds.__getitem__)
    late = sum(each >= TARGET_SECONDS for each in seconds.values())
    print(
        f"\n{len(seconds)} pages; median {statistics.median(seconds.values()):.3f} s; {late} over the target."
    )
    print(f"Slowest: {seconds[slowest]:.3f} s for {slowest}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="time each page once, not five times")
    parser.add_argument("--register", type=Path, default=FLEET, help="the tables to load")
    parser.add_argument("--database-url", default="", help="an empty database to use in place of SQLite")
    parser.add_argument(
        "--keep", type=Path, help="keep the loaded SQLite database in this folder, and reuse it"
    )
    options = parser.parse_args()
    sys.path.insert(0, str(ROOT))
    with tempfile.TemporaryDirectory() as folder:
        for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "ASSETMAINT_URL"):
            os.environ.pop(name, None)
        if options.database_url:
            os.environ["DATABASE_URL"] = options.database_url
        os.environ["ASSETMAINT_DATA_DIR"] = str(options.keep or folder)
        os.environ["DJANGO_SETTINGS_MODULE"] = "assetmaint.settings"
        run(options.register, 1 if options.quick else 5)


if __name__ == "__main__":
    main()
