import math
from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from assetmaint import console
from assetmaint.messages import Message, Refused
from assetmaint.tables import add_reading_arguments, read_table, reading_options
from reliability.stats.vegetation import analyse
from reliability.vegetation.history import history_from_table
from reliability.vegetation.labels import MODEL_LABELS, variable_label
from reliability.vegetation.models import LARGEST_NUMBER, MOST_YEARS_SINCE_TRIM
from reliability.vegetation.results import scenario_json
from reliability.vegetation.scenario import Entered, Scenario
from reliability.vegetation.tables import VEGETATION


class Command(console.Command):
    help = "Forecast vegetation faults from a table of yearly records. Needs no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", help="network, year, length_km, years_since_trim, failures, and any weather"
        )
        parser.add_argument("--json", action="store_true", help="write one JSON document")
        parser.add_argument(
            "--weather",
            nargs="+",
            action="extend",
            metavar="NAME=VALUE",
            help="forecast under this weather instead of each feeder's mean",
        )
        parser.add_argument(
            "--trim-cost", metavar="COST", help="of trimming one km, or one mile in a table in miles"
        )
        parser.add_argument("--failure-cost", metavar="COST", help="of one failure")
        parser.add_argument(
            "--cycle", type=int, metavar="YEARS", help="today's trimming cycle (default: as recorded)"
        )
        add_reading_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        entered = _entered(options)
        table = read_table(options["file"], VEGETATION, reading_options(options))
        history, unit = history_from_table(table)
        document = scenario_json(Scenario(analyse(history), {}, entered), unit)
        for note in table.notes:
            self.warn(note)
        if options["json"]:
            self.print_json(document)
        else:
            self._print_models(document)
            self._print_forecasts(document)
        for note in document["notes"]:
            self.warn(note)

    def _print_models(self, document: dict[str, Any]) -> None:
        self.print_table(
            _("Error in failures per mile a year")
            if document["unit"] == "mile"
            else _("Error in failures per km a year"),
            [_("Model"), _("One year held out"), _("Fitted")],
            [
                [label, _rate(document["held_out_error"][model]), _rate(document["fitted_error"][model])]
                for model, label in MODEL_LABELS.items()
            ],
        )
        importance = document["published"]["importance"]
        self.print_table(
            _("Forward selection for all feeders"),
            [_("Step"), _("Added"), _("Adjusted R²"), _("Importance")],
            [
                [place, variable_label(name), _rate(step["scores"][name]), _rate(importance.get(name))]
                for place, step in enumerate(document["published"]["selection"], start=1)
                if (name := step["chosen"])
            ],
        )

    def _print_forecasts(self, document: dict[str, Any]) -> None:
        feeders, ages = document["forecasts"], [str(age) for age in document["years_since_trim"][:10]]

        def rates(values: list[float]) -> list[str | None]:
            return [_rate(value) for value in values[: len(ages)]]

        def doubt(feeder: dict[str, Any]) -> str:
            if feeder["published_too_few_years"]:
                return _("too few years")
            return _("negative") if feeder["published_negative"] else ""

        self.print_table(
            _("Published forecast by years since trimming"),
            [_("Feeder"), *ages, _("Warning")],
            [[feeder["network"], *rates(feeder["published"]), doubt(feeder)] for feeder in feeders],
        )
        self.print_table(
            _("Pooled forecast by years since trimming"),
            [_("Feeder"), *ages, _("95% limits at 1")],
            [
                [
                    feeder["network"],
                    *rates(feeder["pooled"]),
                    f"{feeder['low'][0]:.3f}–{feeder['high'][0]:.3f}",
                ]
                for feeder in [*feeders, {"network": _("(no history)"), **document["no_history"]}]
            ],
        )
        if feeders[0]["cycles"]["cheapest"]:
            self.print_table(
                _("Trimming cycles"),
                [
                    _("Feeder"),
                    _("Current cycle"),
                    _("Cheapest cycle"),
                    _("Failures a year"),
                    _("Cost a year"),
                    _("Saving a year"),
                ],
                [_cycle_row(feeder["network"], **feeder["cycles"]) for feeder in feeders],
            )


def _cycle_row(
    network: str,
    current: int | None,
    cheapest: int,
    saving: float | None,
    failures: list[float],
    cost: list[float],
) -> list[Any]:
    money = [None if amount is None else f"{amount:,.0f}" for amount in (cost[cheapest - 1], saving)]
    return [network, current, cheapest, f"{failures[cheapest - 1]:.1f}", *money]


def _rate(value: float | None) -> str | None:
    return None if value is None else f"{value:z.4f}"


def _entered(options: dict[str, Any]) -> Entered:
    weather = {}
    for pair in options["weather"] or []:
        name, _equals, value = pair.rpartition("=")
        if not name:
            raise Refused(Message("Write --weather as NAME=VALUE, such as wind=21, not {text}.", text=pair))
        weather[name] = _number(f"--weather {name}", value, -LARGEST_NUMBER)
    trim, failure, cycle = options["trim_cost"], options["failure_cost"], options["cycle"]
    if (trim is None) != (failure is None):
        raise Refused(Message("Give both --trim-cost and --failure-cost, or neither."))
    if cycle is not None and not 1 <= cycle <= MOST_YEARS_SINCE_TRIM:
        raise Refused(Message("--cycle must be from 1 to {most} years.", most=MOST_YEARS_SINCE_TRIM))
    if trim is None:
        return Entered(weather, current_cycle=cycle)
    return Entered(weather, _number("--trim-cost", trim, 0), _number("--failure-cost", failure, 0), cycle)


def _number(flag: str, text: str, least: float) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not least <= number <= LARGEST_NUMBER:
        raise Refused(
            Message(
                "{flag} takes a number from {least:,.0f} to {most:,.0f}, not {text}.",
                flag=flag,
                least=least,
                most=LARGEST_NUMBER,
                text=text,
            )
        )
    return number
