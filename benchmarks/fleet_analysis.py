"""The nightly analysis of every family of a large register: its time and its peak memory.

    python benchmarks/fleet_analysis.py [--quick] [REGISTER]

The default register is ../shared/data/registers/fleet.zip, 332,420 real orders. It is imported into a
temporary SQLite database first, and that is not timed. The baseline only reads the same orders as Django
objects, as an analysis that loops over them would have to.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def analyse():
    from assetmaint.jobs.engine import run_now
    from reliability.results import families_json

    run = run_now("nightly", params={"stages": ["fits"], "force": True})
    if errors := [step.error_message for step in run.steps.all() if step.error]:
        sys.exit(str(errors[0]))
    families = families_json(run)
    return f"{len(families)} families, {sum(each['spells'] for each in families):,} spells"


def read_objects():
    from assetmaint.work.models import Order

    return f"{len(list(Order.objects.all())):,} orders"


def measure(name):
    """In a process of its own, from before Django starts."""
    wall = time.perf_counter()
    import django

    django.setup()
    what = globals()[name]()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps([time.perf_counter() - wall, time.process_time(), peak, what]))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "register", nargs="?", type=Path, default=ROOT.parent / "shared/data/registers/fleet.zip"
    )
    parser.add_argument("--quick", action="store_true", help="one run instead of the best of three")
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        return measure(options.measure)
    with tempfile.TemporaryDirectory() as folder:
        environment = {
            key: value for key, value in os.environ.items() if key not in ("DATABASE_URL", "REDIS_URL")
        }
        environment |= {"ASSETMAINT_DATA_DIR": folder, "DJANGO_SETTINGS_MODULE": "assetmaint.settings"}

        def run(*arguments):
            done = subprocess.run([sys.executable, *arguments], env=environment, stdout=subprocess.PIPE)
            return done.stdout if done.returncode == 0 else sys.exit(done.returncode)

        run(ROOT / "manage.py", "import", options.register)
        print(f"{'':28}{'wall s':>8}{'CPU s':>8}{'peak MB':>9}")
        for name, label in (
            ("analyse", "Read, fit and store"),
            ("read_objects", "Baseline: read as objects"),
        ):
            runs = [json.loads(run(__file__, "--measure", name)) for _ in range(1 if options.quick else 3)]
            wall, cpu, peak, what = min(runs)
            print(f"{label:28}{wall:8.2f}{cpu:8.2f}{peak:9.0f}  {what}")
        print("Target for the analysis: under 10 s and 1,024 MB.")


if __name__ == "__main__":
    main()
