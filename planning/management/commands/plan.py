import math
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from assetmaint import console
from assetmaint.messages import Message, Refused
from assetmaint.network.tables import FIRST_YEAR, LAST_YEAR
from assetmaint.tables import add_reading_arguments, reading_options
from planning.cases import GroupTables, build_case
from planning.console import plan_tables
from planning.documents import json_pieces, write_study
from planning.folder import read_folder
from planning.rates import numbers
from planning.solver.problem import MAX_YEARS, MEASURES, Limits
from planning.studies import DEFAULT_POINTS, FEC_STEP, Study, Wishes, study

ROWS_SHOWN = 40
MOST_POINTS = 1000
LARGEST_RATE = 1000
LIMIT_HELP = {
    "fec": "interruptions per customer (SAIFI)",
    "dec": "hours off per customer (SAIDI)",
    "budget": "preventive spend",
    "crew_hours": "crew hours",
}


class Command(console.Command):
    help = "Plan the cheapest maintenance of a folder's networks, as one group, within yearly limits."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add(
            "folder", type=Path, help="a folder, zip file or workbook with sections, kinds, actions and items"
        )
        add("--years", type=int, default=3, metavar="T", help=f"years to plan, up to {MAX_YEARS} (default 3)")
        add("--interest", type=float, default=0.1, metavar="R", help="a year (default 0.1)")
        for measure, meaning in LIMIT_HELP.items():
            text = f"limit on {meaning}: one for all years, or one a year"
            add("--" + measure.replace("_", "-"), type=float, nargs="+", metavar="X", help=text)
        text = f"add the trade-off curve, with P points (default {DEFAULT_POINTS})"
        add("--points", type=int, nargs="?", const=DEFAULT_POINTS, default=0, metavar="P", help=text)
        add("--compose", action="store_true", help="pick one point of each network's curve; show both curves")
        add("--time-limit", type=float, default=60, metavar="S", help="seconds for each solve (default 60)")
        add("--gap", type=float, default=1e-4, help="stop this near the bound (default 0.0001; 0 proves it)")
        text = f"also price this much less FEC (default {FEC_STEP}; 0 spares that solve)"
        add("--fec-step", type=float, default=FEC_STEP, metavar="X", help=text)
        add("--as-of-year", type=int, metavar="Y", help="age each rate from its rate_year to this year")
        add("--output", type=Path, metavar="FILE", help="write a workbook (.xlsx), or the work list (.csv)")
        add("--rates", action="store_true", help="list each item's starting rate and its source")
        add("--json", action="store_true", help="print one JSON document")
        add_reading_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        _check(options)
        with console.stray_output_to_stderr(), console.progress_bar("Reading") as report:
            years, limits = options["years"], _limits(options)
            tables = read_folder(options["folder"], reading_options(options), years)
            case = build_case(tables, limits, years, options["interest"], 1, options["as_of_year"])
            if options["as_of_year"] is None:
                case = replace(case, notes=(*case.notes, *_old_rate_notes(tables)))
            del tables
            names = ("points", "compose", "gap", "time_limit", "fec_step")
            found = study(case, Wishes(**{name: options[name] for name in names}), report)
            if options["output"]:
                report(1, "Writing")
                write_study(options["output"], found)
        for note in case.notes:
            self.warn(note)
        if options["json"]:
            for piece in json_pieces(found, options["rates"]):
                self.stdout.write(piece, ending="")
        else:
            self._print(found, options["rates"])
        if found.opened.result.plan is None:
            proven = found.opened.result.status == "infeasible"
            raise CommandError(
                "\n".join(map(str, found.reasons)),
                returncode=console.NO_PLAN_MEETS_THE_LIMITS if proven else 1,
            )

    def _print(self, found: Study, with_rates: bool) -> None:
        opened = found.opened
        for table in plan_tables(found.summary()):
            self.print_table(*table)
        if opened.result.plan is not None:
            if len(opened.planner.networks) > 1:
                self._print_start("Networks", opened.networks())
            shown = ["year", "network", "section", "item", "action", "cost", "crew_hours", "rate_source"]
            self._print_start("Work, most valuable first", opened.work[shown])
        if with_rates:
            self._print_start("Starting rates", opened.rates.iloc[:, :6])

    def _print_start(self, title: str, frame: Any) -> None:
        headers = [name.replace("_", " ") for name in frame.columns]
        headers = [name.upper() if name in ("fec", "dec") else name.capitalize() for name in headers]
        self.print_table(title, headers, frame[:ROWS_SHOWN].astype(object).to_numpy().tolist())
        if len(frame) > ROWS_SHOWN:
            self.stdout.write(f"... and {len(frame) - ROWS_SHOWN:,} more rows: use --output or --json.\n\n")


def _check(options: dict[str, Any]) -> None:
    """Refuse at once what would otherwise be refused after a long read or solve."""
    if not 1 <= options["years"] <= MAX_YEARS:
        raise Refused(Message("--years must be from 1 to {most}.", most=MAX_YEARS))
    if not 0 <= options["points"] <= MOST_POINTS:
        raise Refused(Message("--points must be from 0 to {most}.", most=MOST_POINTS))
    for name in ("interest", "fec_step", *MEASURES):
        given = options[name] if isinstance(options[name], list) else [options[name] or 0]
        flag = "--" + name.replace("_", "-")
        if any(math.isnan(value) or value < 0 for value in given):
            raise Refused(Message("{flag} must be a number that is not negative.", flag=flag))
        if len(given) not in (1, options["years"]):
            raise Refused(
                Message(
                    "{flag} has {count} values: give one for all years, or one for each of the {years}.",
                    flag=flag,
                    count=len(given),
                    years=options["years"],
                )
            )
    for name in ("interest", "fec_step"):
        if options[name] > LARGEST_RATE:
            flag = "--" + name.replace("_", "-")
            raise Refused(Message("{flag} must be at most {most}.", flag=flag, most=LARGEST_RATE))
    if options["as_of_year"] is not None and not FIRST_YEAR <= options["as_of_year"] <= LAST_YEAR:
        raise Refused(
            Message("--as-of-year must be from {first} to {last}.", first=FIRST_YEAR, last=LAST_YEAR)
        )
    others = any(options[measure] for measure in MEASURES[1:])
    if options["compose"] and (others or len(set(options["fec"] or ())) > 1):
        raise Refused(Message("Composition takes one FEC limit for all years, and no other limit."))
    if (output := options["output"]) and output.suffix.lower() not in ("", ".xlsx", ".zip", ".csv", ".tsv"):
        raise Refused(Message("--output must end in .xlsx, .zip, .csv or .tsv."))
    if output and not output.parent.is_dir():
        raise Refused(Message("The folder {folder} does not exist.", folder=str(output.parent)))


def _old_rate_notes(tables: GroupTables) -> list[Message]:
    """The nightly job would age these rates, so it would plan otherwise."""
    year = timezone.localdate().year
    count = int((numbers(tables.items["rate_year"]) < year).sum())
    note = Message(
        "Items whose rate_year is past, and whose rate is used as given: {count:,}. "
        "Give --as-of-year {year} to age them.",
        count=count,
        year=year,
    )
    return [note] if count else []


def _limits(options: dict[str, Any]) -> Limits:
    given = {measure: options[measure] for measure in MEASURES if options[measure]}
    return Limits(**{measure: values[0] if len(values) == 1 else values for measure, values in given.items()})
