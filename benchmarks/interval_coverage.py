"""How often the 95% intervals hold the truth, and how far off the gap method is on the same records.

    python benchmarks/interval_coverage.py [--quick]

The families are synthetic: a known Weibull life, preventive renewals, and records that start late. Each
goes the whole way from dated orders to intervals. Errors are medians over the families.
"""

import argparse
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from reliability.stats.gaps import gap_method
from tests.reliability.simulation import RATIO, SCENARIOS

FEWEST_GAPS = 50


def gap_estimates(history):
    result, _ = gap_method(history.gaps, RATIO, FEWEST_GAPS)
    return {**result["fits"]["weibull"], "cycle": result["cycle"]} if result["best"] else None


def report(scenario, repeats):
    rng = np.random.default_rng(1)
    ours, gaps, failures = [], [], []
    for _ in range(repeats):
        history = scenario.history(rng)
        ours.append(scenario.estimates(history))
        gaps.append(gap_estimates(history))
        failures.append(history.spells.failures)
    gaps = [each for each in gaps if each]
    print(
        f"\n{scenario.repair}: {repeats} families of {scenario.units} units, about {np.median(failures):.0f} "
        f"failures each; {len(gaps)} have the {FEWEST_GAPS} gaps that the gap method needs"
    )
    print(f"{'':8}{'true':>10}{'covered':>10}{'error':>10}{'gap method':>12}")
    for name, true in scenario.truth.items():
        covered = np.mean([low <= true <= high for _, (low, high) in (each[name] for each in ours)])
        error = np.median([each[name][0] for each in ours]) / true - 1
        theirs = f"{np.median([each[name] for each in gaps]) / true - 1:+.1%}" if gaps else "-"
        print(f"{name:8}{true:10.1f}{covered:10.1%}{error:+10.1%}{theirs:>12}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="100 families of each kind instead of 2,000")
    repeats = 100 if parser.parse_args().quick else 2000
    print(f"Target: covered 92 to 98% of the time. The true cycle is the economic one at {RATIO:g} : 1.")
    for scenario in SCENARIOS:
        report(scenario, repeats)
