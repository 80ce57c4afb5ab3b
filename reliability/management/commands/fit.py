import math
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assetmaint import console
from assetmaint.messages import Message, Refused
from assetmaint.tables import add_reading_arguments, reading_options
from reliability.console import fit_tables
from reliability.lifetimes import read_lifetimes
from reliability.stats.advice import DEFAULT_RATIO, Terms
from reliability.stats.analysis import analyse
from reliability.stats.plots import Plots
from reliability.stats.survival import FITTERS

FEW_FAILURES = 10
LARGEST_RATIO = 1e12


class Command(console.Command):
    help = "Fit the lifetimes in a file and find their best preventive cycle. It needs no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            help="columns time, failed[, entry, count]; or unit, time, event for repairable units, where "
            "event 0 ends the watch",
        )
        parser.add_argument(
            "--cost-ratio",
            type=float,
            default=DEFAULT_RATIO,
            metavar="R",
            help="the cost of a failure over that of preventive work (default: 2)",
        )
        parser.add_argument("--current-cycle", type=float, metavar="T", help="in the file's unit of time")
        parser.add_argument(
            "--distribution", choices=FITTERS, default="", help="for the cycles (default: weibull)"
        )
        parser.add_argument(
            "--plot", type=Path, metavar="FILE", help="draw the probability plot and the cost curve"
        )
        parser.add_argument("--json", action="store_true", help="print one JSON document")
        add_reading_arguments(parser)

    def handle(self, **options: Any) -> None:
        terms = _terms(options["cost_ratio"], options["current_cycle"], options["distribution"])
        lifetimes = read_lifetimes(options["file"], reading_options(options))
        analysis = analyse(lifetimes.spells, terms, lifetimes.minimal)
        notes = [
            *lifetimes.notes,
            *analysis.fits.notes,
            *(analysis.advice.notes() if analysis.advice else ()),
        ]
        if 0 < lifetimes.spells.failures < FEW_FAILURES:
            few = Message(
                "Insufficient data for a firm result. Failures: {count}. Needed: {needed}.",
                count=lifetimes.spells.failures,
                needed=FEW_FAILURES,
            )
            notes.insert(0, few)
        result = {**analysis.to_json(), "notes": [str(note) for note in notes]}
        if options["plot"]:
            from reliability.plotting import write_plot  # Matplotlib takes a second to load

            write_plot(
                options["plot"], Plots(result, analysis.observed().get("curve", {})), options["current_cycle"]
            )
        if options["json"]:
            self.print_json(result)
        else:
            for table in fit_tables(result):
                self.print_table(*table)
        for note in notes:
            self.warn(note)


def _terms(ratio: float, current_cycle: float | None, distribution: str) -> Terms:
    if not 1 / LARGEST_RATIO <= ratio <= LARGEST_RATIO:
        raise Refused(Message("--cost-ratio must be a positive number, from 1e-12 to 1e12."))
    if current_cycle is not None and not 0 < current_cycle < math.inf:
        raise Refused(Message("--current-cycle must be a positive number."))
    return Terms(ratio, current_cycle or math.inf, pinned_distribution=distribution)
