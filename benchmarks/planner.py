"""The planner beside three baselines, and alone on synthetic utilities of up to a million items.

    python benchmarks/planner.py [--quick] [--data FOLDER]

The comparisons use the reference networks in FOLDER (../shared/data/planning), or synthetic ones of the same
sizes where it is absent. Times are CPU seconds. The planner's include checking the data and pricing every
plan again; a MILP's leave out working out its coefficients. Each MILP gets the fastest of four open solvers.
"""

import argparse
import ctypes
import multiprocessing
import os
import resource
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

import numpy as np  # noqa: E402

from benchmarks import planner_baselines as baselines  # noqa: E402
from benchmarks.planner_instances import read_folder, synthetic  # noqa: E402
from planning.solver import Limits, Options, Planner  # noqa: E402

SIZES = {"feeder-34": (34, 1), "feeder-400": (400, 1), "group-3x38": (114, 2)}
FEC_STEP = 1e-6
PATIENCE = 45


def timed(work, repeats=1):
    """The least time of several runs, and the answer."""
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        answer = work()
        seconds.append(time.process_time() - started)
    return min(seconds), answer


@contextmanager
def silenced():
    """HiGHS prints stray lines to standard output."""
    with open(os.devnull, "w") as nowhere, open(os.dup(1), "w") as kept:
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            ctypes.CDLL(None).fflush(None)
            os.dup2(kept.fileno(), 1)


def verdict(met):
    return "met" if met else "MISSED"


def part_way(planner, share=0.3):
    return planner.lowest_fec + share * (planner.solve().plan.worst_fec - planner.lowest_fec)


def reference(data, name, years, interest):
    if (data / name).is_dir():
        return name, read_folder(data / name, years, interest)
    items, actions = SIZES[name]
    return f"{items} synthetic items", synthetic(items, years, actions)


def race(milp, limits, patience):
    """The solver that proves all the limits soonest, with its time and costs."""
    best = None
    for solver in baselines.SOLVERS:
        seconds, costs = 0.0, []
        while len(costs) < len(limits) and seconds < patience and None not in costs:
            # The solvers' time limits are by the clock, which runs ahead of CPU time on a busy machine.
            allowed = (patience - seconds) * max(1, os.getloadavg()[0] / os.cpu_count())
            with silenced():
                spent, cost = timed(partial(baselines.solve_milp, milp, limits[len(costs)], solver, allowed))
            seconds += spent
            costs.append(cost)
        if len(costs) == len(limits) and None not in costs and (best is None or seconds < best[1]):
            best, patience = (solver, seconds, costs), seconds
    return best


def compare(label, milp, limits, costs, ours, target):
    winner = race(milp, limits, PATIENCE)
    if winner is None:
        print(f"  {label}: no solver finished within {PATIENCE} s")
        return
    solver, seconds, theirs = winner
    apart = np.abs(np.array(theirs) / costs - 1).max()
    judged = f" (target {target}: {verdict(seconds >= target * ours)})" if target else ""
    print(
        f"  {label} on {solver}: {seconds:.2f} s, {seconds / ours:.1f} times ours{judged}; "
        f"costs differ by at most {apart:.0e}"
    )


def one_year(data):
    name, problem = reference(data, "feeder-400", 1, 0)
    limit = round(part_way(Planner(problem), 0.2), 4)
    ours, result = timed(lambda: Planner(problem).solve(Limits(fec=limit)), 3)
    print(f"{name}, 1 year, FEC {limit}: {ours:.3f} s, {result.status}, cost {result.cost:.2f}")
    seconds, cost = timed(lambda: baselines.knapsack_programme(problem, limit, FEC_STEP))
    low, high = (baselines.knapsack_programme(problem, limit, FEC_STEP, way) for way in (np.floor, np.ceil))
    print(
        f"  knapsack programme in FEC steps of {FEC_STEP}: {seconds:.2f} s, {seconds / ours:.0f} times ours, "
        f"cost {cost:.2f}; rounded down and up {low:.2f} to {high:.2f} "
        f"(ours between them: {verdict(low - 1e-6 <= result.cost <= high + 1e-6)})"
    )


def small_curve(data, quick):
    points, targets = (3, (None, None)) if quick else (30, (50, 3))
    name, problem = reference(data, "feeder-34", 3, 0.1)
    ours, curve = timed(lambda: Planner(problem, Options(gap=0)).curve(points), 3)
    proven = sum(point.result.status == "optimal" for point in curve)
    print(f"{name}, 3 years, {points}-point curve: {ours:.3f} s, {proven} points proven optimal")
    limits, costs = [point.limit for point in curve], [point.cost for point in curve]
    compare("linearised MILP", baselines.linearised_milp(problem), limits, costs, ours, targets[0])
    compare("every-schedule MILP", baselines.every_schedule_milp(problem), limits, costs, ours, targets[1])


def group(data, quick):
    years, target = (3, None) if quick else (5, 5)
    name, problem = reference(data, "group-3x38", years, 0.1)
    limit = round(part_way(Planner(problem)), 4)
    ours, result = timed(lambda: Planner(problem, Options(gap=0)).solve(Limits(fec=limit)), 3)
    print(f"{name}, {years} years, FEC {limit}: {ours:.3f} s, {result.status}, cost {result.cost:.2f}")
    milp = baselines.every_schedule_milp(problem)
    compare("every-schedule MILP", milp, [limit], [result.cost], ours, target)


def solve(problem, limits):
    return Planner(problem).solve(limits)


def binding(result):
    return ", ".join(
        f"{name} in {np.count_nonzero(prices)}"
        for name, prices in zip(("FEC", "DEC", "budget"), result.prices, strict=False)
        if prices.any()
    )


def utility(items, years, mixed=False, target=None):
    """Runs in a process of its own, whose peak memory also covers making the data and choosing the limits."""
    problem = synthetic(items, years)
    limits = Limits(fec=part_way(Planner(problem), 0.1 if mixed else 0.3))
    if mixed:
        free = Planner(problem).solve(limits).plan.years
        limits = Limits(limits.fec, 0.995 * free.dec.max(), 0.9 * free.preventive_cost.max())
    seconds, result = timed(partial(solve, problem, limits))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    gap = np.inf if result.gap is None else result.gap
    line = f"{items:,} items, {binding(result)} of {years} years binding: "
    line += f"{seconds:.1f} s, {peak:.2f} GB, gap {gap:.5%}"
    if target:
        met = gap < target[0] and seconds < target[1] and peak < target[2]
        memory = f" and {target[2]} GB" if target[2] < np.inf else ""
        line += f" (target {target[0]:.2%} in {target[1]} s{memory}: {verdict(met)})"
    print(line, flush=True)


def every_year(items, years):
    """Harder than one flat limit, which binds only in the last year: each year's limit binds."""
    problem = synthetic(items, years)
    planner = Planner(problem)
    cheapest = planner.solve().plan.years.fec
    safest = planner.price(np.full((items, years), len(problem.kinds[0].actions))).years.fec
    seconds, result = timed(
        partial(solve, problem, Limits(fec=(safest + 0.4 * (cheapest - safest)).tolist()))
    )
    print(
        f"{items:,} items, {binding(result)} of {years} years binding: {seconds:.1f} s, gap {result.gap:.5%}"
    )


def nightly_curves(groups):
    problems = [synthetic(2000, 5, seed=seed) for seed in range(groups)]
    seconds, curves = timed(lambda: [Planner(problem).curve(30) for problem in problems])
    gap = max(point.result.gap for curve in curves for point in curve)
    print(f"{groups} groups of 2,000 items, 5 years, 30 points each: {seconds:.1f} s, largest gap {gap:.4%}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="smaller problems, to check that it runs")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data" / "planning")
    arguments = parser.parse_args()
    quick, data = arguments.quick, arguments.data
    sys.stdout.reconfigure(line_buffering=True)

    print("Synthetic utilities, 2 actions a kind")
    sizes = [
        (100_000, 10, False, (1e-4, 10, 1)),
        (100_000, 10, True, (1e-3, 60, np.inf)),
        (100_000, 5),
        (300_000, 5),
        (1_000_000, 5, False, (1e-4, 60, 3)),
    ]
    for size in [(10_000, 10), (10_000, 10, True)] if quick else sizes:
        process = multiprocessing.get_context("spawn").Process(target=utility, args=size)
        process.start()
        process.join()
        if process.exitcode:
            sys.exit(process.exitcode)
    every_year(10_000 if quick else 100_000, 10)
    nightly_curves(1 if quick else 10)
    print("\nBeside the baselines")
    one_year(data)
    small_curve(data, quick)
    group(data, quick)


if __name__ == "__main__":
    main()
