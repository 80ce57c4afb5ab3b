"""The vegetation forecast's error and speed, and the speed of the network readers.

    python benchmarks/vegetation.py [--quick]

Errors stand beside each feeder's mean, the pooled fit beside Nelder-Mead on SciPy's own distributions,
and each reader beside its library merely loading the same model. Times are CPU seconds, the best of
three. The parts that need ../shared/data are skipped without it.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import time
import timeit
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, stats

from assetmaint.network.readers.bdgd import read_bdgd
from assetmaint.network.readers.opendss import read_opendss
from assetmaint.portal.example import Size, generate
from reliability.stats.vegetation import AGE, History, analyse
from reliability.stats.vegetation.pooled import fit_pooled

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def seconds(work, repeat=3):
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=repeat))


def history_of(rows, length, failures):
    weather = {name: rows[name] for name in rows.columns[5:]}
    return History.from_rows(rows.network, rows.year, length, rows.years_since_trim, failures, weather)


def print_errors(label, analysis):
    errors = {name: analysis.held_out[name].overall for name in ("pooled", "feeder_mean", "published")}
    figures = ", ".join(f"{name} {error:.4f}" for name, error in errors.items())
    print(f"{label}: held-out error {figures}; {analysis.coverage:.1%} of counts within the 95% limits")


def plain_exponent(history):
    totals = history.failures.sum(axis=1)

    def loss(parameters):
        mean, shape = (
            history.length * np.exp(parameters[0]) * history.age ** parameters[1],
            np.exp(parameters[2]),
        )
        exposure = mean.sum(axis=1)
        by_year = (
            stats.poisson.logpmf(history.failures, mean).sum() - stats.poisson.logpmf(totals, exposure).sum()
        )
        return -by_year - stats.nbinom.logpmf(totals, shape, shape / (shape + exposure)).sum()

    return optimize.minimize(loss, [-1, 0, 1], method="Nelder-Mead").x[1]


def synthetic(groups):
    rows = generate(Size(0.001, groups, 4, 35))["vegetation"]
    history = history_of(rows, rows.length_km, rows.failures)
    label = f"Synthetic, {len(history.networks)} feeders, 10 years, 4 weather columns"
    print_errors(label, analyse(history))
    print(
        f"  one pooled fit {1000 * seconds(lambda: fit_pooled(history)):.1f} ms"
        f" (exponent {fit_pooled(history).effect(AGE)[0]:.4f}),"
        f" Nelder-Mead {1000 * seconds(lambda: plain_exponent(history)):.1f} ms"
        f" ({plain_exponent(history):.4f});"
        f" six models with held-out errors {seconds(lambda: analyse(history), repeat=1):.2f} s"
    )


def readers():
    import opendssdirect
    import pyogrio

    bdgd, script = DATA / "networks/mux-energia-2024.gdb.zip", DATA / "networks/ieee8500/relcalc.dss"
    layers = ("CTMT", "SSDMT", "UNSEMT", "UNREMT", "UNTRMT", "UCBT_tab", "UCMT_tab", "CONJ")
    bare = seconds(lambda: [pyogrio.raw.read(bdgd, layer=layer, read_geometry=False) for layer in layers])
    print(f"BDGD, Mux Energia: {seconds(lambda: read_bdgd(bdgd)):.2f} s; pyogrio alone {bare:.2f} s")
    bare = seconds(lambda: opendssdirect.NewContext().Text.Command(f'Redirect "{script}"'))
    print(
        f"OpenDSS, IEEE 8500: {seconds(lambda: read_opendss(script)):.2f} s; OpenDSS running it {bare:.2f} s"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true")
    quick = parser.parse_args().quick
    for groups in (3,) if quick else (3, 100, 500):
        synthetic(groups)
    if not DATA.is_dir():
        print("Skipped the paper's tables and the readers: there is no ../shared/data.")
        return
    for span in ("1993-1998", "1993-1996"):
        rows = pd.read_csv(DATA / "vegetation" / f"feeders-{span}.csv")
        history = history_of(rows, rows.length_miles, rows.failure_rate * rows.length_miles)
        print_errors(f"Paper, {span}", analyse(history))
    readers()


if __name__ == "__main__":
    main()
