"""The size of a stored plan with its curve, and the time to open one, on a synthetic group.

The baselines are the same plans as JSON rows of work, and solving the opened point again.

    python benchmarks/plan_storage.py [--quick]
"""

import argparse
import json
import sys
import time
import zlib
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.planner_instances import synthetic
from planning.cases import Case
from planning.packing import pack, unpack
from planning.rates import Origins
from planning.solver import Limits, Planner

YEARS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    items, points = (200, 5) if parser.parse_args().quick else (2000, 30)

    problem = synthetic(items, YEARS)
    never_moved = np.zeros(items, dtype=np.int16)
    origins = Origins(np.zeros(items, np.int8), problem.items.rate, never_moved, never_moved, [""] * items)
    case = Case(problem, Limits(), 1, origins, np.zeros((items, YEARS), dtype=bool), ())
    planner = Planner(problem)
    curve = planner.curve(points)
    data = pack(case, [planner.solve(), *(point.result for point in curve)])
    stored = unpack(data)
    rows = [[*key, action] for point in range(points + 1) for key, action in stored.schedule(point).items()]
    as_rows = json.dumps(rows).encode()

    middle = points // 2
    began = time.process_time()
    opened = unpack(data).open(middle + 1)
    actions = len(opened.work)
    opening = time.process_time() - began
    began = time.process_time()
    Planner(problem).solve(Limits(fec=curve[middle].limit))
    solving = time.process_time() - began
    assert opened.plan.cost == curve[middle].cost

    print(f"{items:,} items, {YEARS} years, a plan and {points} points: {len(rows):,} actions in all")
    print(f"Stored, with every input       {len(data) / 1e3:9,.0f} kB")
    print(f"The work alone as JSON rows    {len(as_rows) / 1e3:9,.0f} kB")
    print(f"The same, compressed           {len(zlib.compress(as_rows)) / 1e3:9,.0f} kB")
    print(f"Opening a point                {opening * 1e3:9,.0f} ms of CPU ({actions:,} actions)")
    print(f"Solving that point again       {solving * 1e3:9,.0f} ms of CPU")


if __name__ == "__main__":
    main()
