"""The nightly job on PostgreSQL, Redis and Celery workers, and the API under load while it runs.

    python benchmarks/scale.py                        # a tenth of the full size: one worker against two
    python benchmarks/scale.py --scale 1 --workers 2  # ten times CELPE, and 200,000 items in 100 groups

The data are synthetic. It needs `redis-server`, and a PostgreSQL server (local, or that of DATABASE_URL)
on which it makes and drops a database of its own.
"""

import argparse
import http.client
import os
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django
import numpy as np
import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.ops.drill.site import Redis, Site, postgres_database, wait_for

CLIENTS = 20
TEN_TIMES_CELPE = 10.2  # the two rare families do not grow, so this gives 137,000 pieces of equipment


def load(folder: Path, options: argparse.Namespace) -> None:
    from assetmaint.imports.engine import import_path
    from assetmaint.jobs.models import SiteSettings
    from assetmaint.jobs.schema import upgrade
    from assetmaint.portal.example import Size, write_example

    upgrade()
    size = Size(TEN_TIMES_CELPE * options.scale, max(1, round(100 * options.scale)), 4, options.items // 4)
    rows = write_example(folder / "example", size)
    began = time.perf_counter()
    import_path(folder / "example")
    SiteSettings(horizon=5, curve_points=options.points, gap=0.0001, nightly_enabled=False).save()
    print(
        f"Synthetic: {rows['equipment']:,} pieces of equipment, {rows['orders']:,} orders, {rows['items']:,} "
        f"items in {size.groups} groups, imported in {time.perf_counter() - began:.0f} s.\n"
        f"Five years, {options.points} curve points, gap 0.01%; {os.cpu_count()} cores for everything.\n"
    )


def add_worker(site: Site, workers: list[psutil.Process]) -> None:
    from assetmaint.celery import app

    process = site.start("worker", "--name", f"worker{len(workers)}")
    workers.append(psutil.Process(process.pid))

    def all_answer() -> bool:
        assert process.poll() is None, process.log.read_text()
        return len(app.control.ping(limit=len(workers))) == len(workers)

    wait_for(all_answer, "the workers")


def megabytes(worker: psutil.Process) -> float:
    """A worker is its main process and the child that does the step."""
    try:
        return sum(each.memory_info().rss for each in [worker, *worker.children()]) / 2**20
    except psutil.NoSuchProcess:
        return 0


def processor_seconds(workers: list[psutil.Process]) -> float:
    """With those of children that have ended. Unlike the clock, it hardly depends on what else is running."""
    return sum(sum(each.cpu_times()[:4]) for worker in workers for each in [worker, *worker.children()])


def night(label: str, workers: list[psutil.Process], force: bool) -> None:
    from assetmaint.jobs import engine
    from planning.models import GroupPlan

    used = processor_seconds(workers)
    run, peak = engine.start("nightly", params={"force": force}, as_of=date.today()), 0.0
    while run.is_active:
        time.sleep(0.2)
        peak = max(peak, *map(megabytes, workers))
        run.refresh_from_db()
    steps = list(run.steps.all())
    spent: Counter[str] = Counter()
    for step in steps:
        spent[step.stage] += step.seconds or 0
    plans = list(GroupPlan.objects.of(run).defer("data"))
    points = [point for plan in plans for point in plan.summary.get("curve", [])]
    gaps = [1 - point["lower_bound"] / point["cost"] for point in points if point["cost"]]
    print(
        f"{label:<26}{run.seconds:7.1f} s   {processor_seconds(workers) - used:.1f} s of CPU   "
        f"peak {peak:,.0f} MB a worker   run {run.status}\n"
        f"    steps {dict(Counter(step.status for step in steps))}, "
        f"plans {dict(Counter(plan.status for plan in plans))}, "
        f"{len(points)} curve points, widest gap {max(gaps, default=0):.4%}\n"
        f"    seconds at work: {', '.join(f'{stage} {s:.1f}' for stage, s in spent.items() if s >= 0.1)}"
    )


def api_paths() -> list[str]:
    from assetmaint.assets.models import Equipment
    from assetmaint.work.models import Order

    paths = [f"{name}/" for name in ("equipment", "orders", "requests", "families", "runs", "fits", "plans")]
    paths += ["orders/?kind=corrective", "orders/?page=5"]
    equipment = Equipment.objects.order_by("?").values_list("pk", flat=True)[:5]
    orders = Order.objects.order_by("?").values_list("pk", flat=True)[:5]
    paths += [f"equipment/{pk}/" for pk in equipment] + [f"orders/{pk}/" for pk in orders]
    return [f"/api/v1/{path}" for path in paths]


def client(address: str, token: str, paths: list[str], seed: int, end: float) -> list[tuple[float, Any]]:
    """Asks again as soon as it is answered; one request in ten opens a service request."""
    chance, answers = random.Random(seed), []
    connection = http.client.HTTPConnection(address, timeout=60)
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    while (began := time.perf_counter()) < end:
        status: Any
        try:
            if chance.random() < 0.1:
                connection.request("POST", "/api/v1/requests/", '{"opened": "2020-01-02T08:00:00Z"}', headers)
            else:
                connection.request("GET", chance.choice(paths), headers=headers)
            response = connection.getresponse()
            response.read()
            status = response.status
        except (OSError, http.client.HTTPException) as error:
            status = type(error).__name__
            connection.close()
        answers.append((time.perf_counter() - began, status))
    return answers


def api_load(label: str, site: Site, token: str, seconds: float, during_run: bool) -> None:
    from assetmaint.jobs import engine

    paths, end = api_paths(), time.perf_counter() + seconds
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [
            pool.submit(client, urlsplit(site.url).netloc, token, paths, n, end) for n in range(CLIENTS)
        ]
        while during_run and time.perf_counter() < end:
            engine.start("nightly", params={"force": True})  # the active run, or the next if that has ended
            time.sleep(0.5)
    answers = [answer for each in clients for answer in each.result()]
    median, slow = np.percentile([1000 * taken for taken, _ in answers], [50, 95])
    errors = Counter(status for _, status in answers if status not in (200, 201))
    print(
        f"{label:<26}{len(answers):,} requests in {seconds:.0f} s, median {median:,.0f} ms, "
        f"95th percentile {slow:,.0f} ms, errors {dict(errors) or 0}"
    )


def measure(site: Site, options: argparse.Namespace) -> None:
    from django.contrib.auth.models import User

    from assetmaint.api.tokens import create_token

    load(site.folder, options)
    site.start("beat")
    workers: list[psutil.Process] = []
    for count in sorted(options.workers):
        while len(workers) < count:
            add_worker(site, workers)
        night(f"Nightly job, {count} worker{'s' * (count > 1)}", workers, force=True)
    night("Again, nothing changed", workers, force=False)
    if options.load_seconds:
        token = create_token(User.objects.create_superuser("load").username, "load")
        site.serve()
        print(f"\nThe API with {CLIENTS} clients that never pause:")
        api_load("with no run (baseline)", site, token, options.load_seconds / 4, during_run=False)
        api_load("during a run", site, token, options.load_seconds, during_run=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--scale", type=float, default=0.1, help="1 is the full size (default 0.1)")
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2], help="a run with each count")
    parser.add_argument("--items", type=int, default=2000, help="in each group")
    parser.add_argument("--points", type=int, default=30, help="on each group's curve")
    parser.add_argument("--load-seconds", type=float, default=60, help="0 leaves the API out")
    parser.add_argument("--quick", action="store_true", help="a tiny size, to see that it works")
    options = parser.parse_args()
    if options.quick:
        options.scale, options.items, options.points, options.load_seconds = 0.02, 100, 5, 8
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    real = {"DJANGO_SETTINGS_MODULE": "assetmaint.settings", "ASSETMAINT_TICK_SECONDS": "30"}
    with (
        tempfile.TemporaryDirectory() as folder,
        postgres_database() as database,
        Redis(folder) as broker,
        Site(Path(folder), DATABASE_URL=database, REDIS_URL=broker.url, **real) as site,
    ):
        os.environ.update(site.environment)
        django.setup()
        measure(site, options)


if __name__ == "__main__":
    main()
