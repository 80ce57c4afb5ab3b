"""Fits and cycles as tables for the terminal."""

from collections.abc import Iterator
from typing import Any

from rich.text import Text

from assetmaint.console import readable_table

BASES = {"economic": "economic", "cutoff": "cut-off", "run_to_failure": "run to failure"}
PARAMETERS = ("rate", "scale", "shape", "mu", "sigma")
TableParts = tuple[str, list[str], list[list[Any]]]


def _number(value: float | None, empty: str = "no limit") -> str:
    if value is None:
        return empty
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"


def _range(ends: list[float | None] | None) -> str | None:
    return f"{_number(ends[0])} to {_number(ends[1])}" if ends else None


def _costs(costs: dict[str, Any]) -> str:
    sources = sorted({costs[kind]["source"] for kind in ("corrective", "preventive")})
    return f"{costs['ratio']:.3g}:1 {'/'.join(sources) if costs['known'] else 'assumed'}"


def families_table(families: list[dict[str, Any]]) -> Iterator[Any]:
    if not families:
        return
    headers = [
        "Family",
        "Failures",
        "Shape",
        "Costs",
        "Current",
        "Recommended",
        "95% interval",
        "Basis",
        "Saving a year",
    ]
    rows = [
        [
            f"{family['code']} {family['name']}",
            family["failures"],
            _number((family["fits"]["weibull"] or {}).get("shape"), "-"),
            _costs(family["costs"]) if family["cycles"]["basis"] else None,
            _number(family["current_cycle_days"], "-"),
            _number(family["cycles"]["recommended"], "-"),
            _range(family["cycles"].get("intervals", {}).get("recommended")),
            BASES.get(family["cycles"]["basis"]) or family["status"].replace("_", " "),
            _number((family["saving"] or {}).get("yearly"), "-"),
        ]
        for family in families
    ]
    yield readable_table("Preventive cycles, in days", headers, rows)
    if steady := [each["code"] for each in families if each["cycles"].get("wear_out") is False]:
        yield Text(
            f"No wear-out is shown in {', '.join(steady)}: a cycle there is worth keeping only for safety or "
            "to find hidden failures.\n"
        )
    # A cycle that rests on wear-out invites spending, so its caveats are not left to the page.
    doubted = [each for each in families if each["cycles"].get("wear_out") and each.get("warnings")]
    if doubted:
        yield Text("".join(f"{each['code']}: {' '.join(each['warnings'])}\n" for each in doubted))


def fit_tables(result: dict[str, Any]) -> Iterator[TableParts]:
    fits = {name: fit for name, fit in result["fits"].items() if fit and name != "power_law"}
    renamed = {"weibull": "power law"} if "power_law" in result["fits"] else {}
    yield (
        f"Fits to {result['failures']:,} failures in {result['spells']:,} spells",
        ["Distribution", "Log-likelihood", "AIC", ""],
        [
            [
                renamed.get(name, name),
                f"{fit['log_likelihood']:.3f}",
                f"{fit['aic']:.2f}",
                "best" * (name == result["best"]),
            ]
            for name, fit in fits.items()
        ],
    )
    labels = {name: name for name in PARAMETERS} | {"mtbf": "MTBF", "b10": "B10 life"}
    if fits:
        yield (
            "Estimates",
            ["Distribution", "Quantity", "Estimate", "95% interval"],
            [
                [
                    renamed.get(name, name),
                    label,
                    _number(fit[key], "too large"),
                    _range(fit["intervals"][key]),
                ]
                for name, fit in fits.items()
                for key, label in labels.items()
                if key in fit
            ],
        )
    if result["cycles"]["basis"]:
        yield from _cycle_tables(result["cycles"])


def _cycle_tables(cycles: dict[str, Any]) -> Iterator[TableParts]:
    names = {
        "economic": "economic",
        "cutoff": "cut-off",
        "recommended": f"recommended ({BASES[cycles['basis']]})",
    }
    yield (
        f"Cycles at a cost ratio of {cycles['cost_ratio']:g}, from the {cycles['distribution']} fit",
        ["Cycle", "Length", "95% interval", "Within 2% of the best cost"],
        [
            [
                label,
                _number(cycles[key], "none"),
                _range(cycles["intervals"][key]),
                _range(cycles["near_best"].get(key)),
            ]
            for key, label in names.items()
        ],
    )
    others = [(f"{name} fit", each) for name, each in cycles["by_distribution"].items()]
    others += [(f"cost ratio {each['ratio']:g}", each) for each in cycles["by_cost_ratio"]]
    yield (
        "Cycles by other fits and cost ratios",
        ["With", "Economic", "Cut-off", "Recommended"],
        [[label, *(_number(each[key], "none") for key in names)] for label, each in others],
    )
