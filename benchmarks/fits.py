"""A Weibull fit with standard errors, 30% censored, beside lifelines, surpyval and SciPy.

    python benchmarks/fits.py [--quick] [--peers PYTHON]

The peers run in an environment of their own. Without --peers, one is made in a temporary folder and
they are installed into it. Each time is the best of several fits, from plain arrays, after a warm-up.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import venv
import warnings
from importlib.metadata import version
from pathlib import Path

import numpy as np

PEERS = ("lifelines", "surpyval", "scipy")
SIZES = (1_000, 100_000, 1_000_000)
SECONDS_FOR_EACH = 2.0


def sample(rows):
    rng = np.random.default_rng(rows)
    life = 1000 * rng.weibull(1.8, rows)
    watch = 1000 * (7 / 3) ** (1 / 1.8) * rng.weibull(1.8, rows)  # shorter than the life 3 times in 10
    return np.minimum(life, watch), life <= watch


def fit_assetmaint(ages, failed):
    from reliability.stats.spells import Spells
    from reliability.stats.weibull import fit_weibull

    fit = fit_weibull(Spells.of(ages, failed))
    return fit.distribution.shape, fit.standard_errors["shape"]


def fit_lifelines(ages, failed):
    from lifelines import WeibullFitter

    # One point of timeline spares it the curves that it would otherwise compute at every age.
    fit = WeibullFitter().fit(ages, failed, timeline=[1.0])
    return fit.rho_, np.sqrt(np.asarray(fit.variance_matrix_)[1, 1])


def fit_surpyval(ages, failed):
    from surpyval import Weibull

    fit = Weibull.fit(ages, c=(~failed).astype(int))
    return fit.params[1], np.sqrt(fit.hess_inv[1, 1])


def fit_scipy(ages, failed):
    """SciPy gives no standard errors, so it is timed without them."""
    from scipy import stats

    return stats.weibull_min.fit(stats.CensoredData.right_censored(ages, ~failed), floc=0)[0], None


def measure(name, sizes):
    warnings.simplefilter("ignore")
    fit = globals()[f"fit_{name}"]
    fit(*sample(200))
    for rows in sizes:
        data, times = sample(rows), []
        while sum(times) < SECONDS_FOR_EACH:
            start = time.perf_counter()
            shape, error = fit(*data)
            times.append(time.perf_counter() - start)
        yield {"seconds": min(times), "shape": shape, "error": error, "version": version(name)}


def measure_apart(python, name, sizes):
    command = [python, __file__, "--measure", name, "--sizes", *map(str, sizes)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def install_peers(folder):
    venv.create(folder, with_pip=True)
    python = str(Path(folder, "Scripts" if os.name == "nt" else "bin", "python"))
    subprocess.run([python, "-m", "pip", "install", "--quiet", *PEERS], check=True)
    return python


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="leave out the million rows")
    parser.add_argument("--peers", metavar="PYTHON", help="the Python of an environment that has the peers")
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES)
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    options = parser.parse_args()
    sizes = options.sizes[:2] if options.quick else options.sizes
    if options.measure:
        print(json.dumps(list(measure(options.measure, sizes))))
        return
    results = {"assetmaint": measure_apart(sys.executable, "assetmaint", sizes)}
    with tempfile.TemporaryDirectory() as folder:
        python = options.peers or install_peers(folder)
        results |= {name: measure_apart(python, name, sizes) for name in PEERS}
    for place, rows in enumerate(sizes):
        print(f"\n{f'{rows:,} rows':24}{'ms':>12}{'shape':>10}{'its error':>11}")
        for name, measured in results.items():
            each = measured[place]
            label, error = f"{name} {each['version']}", f"{each['error']:.6f}" if each["error"] else "-"
            print(f"{label:24}{1000 * each['seconds']:12,.3f}{each['shape']:10.5f}{error:>11}")
        fastest = min(results[name][place]["seconds"] for name in PEERS)
        print(f"{fastest / results['assetmaint'][place]['seconds']:.0f} times the fastest peer (target: 10)")


if __name__ == "__main__":
    main()
