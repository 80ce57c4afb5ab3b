"""The tables of fits and cycles on a family's page."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from assetmaint.messages import Message
from assetmaint.pages import formats
from assetmaint.pages.report import Badge, Block, Column, Facts, Table
from reliability.models import Basis
from reliability.reports import words
from reliability.reports.charts import distribution_name, gap_chart
from reliability.stats.survival import FITTERS

INTERVAL = Message("95% interval")


def _parameter_names() -> dict[str, str]:
    return {
        "rate": _("Rate (a day)"),
        "scale": _("Scale (days)"),
        "shape": _("Shape"),
        "mu": _("Mu"),
        "sigma": _("Sigma"),
    }


def _fitted(fits: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """In a fixed order, which PostgreSQL's JSON does not keep."""
    return [(name, fits[name]) for name in FITTERS if fits.get(name)]


def _cycle_columns() -> list[Column]:
    labels = (_("Economic (days)"), _("Cut-off (days)"), _("Recommended (days)"))
    return [Column(label, "number", 0) for label in labels]


def _cycle_cells(cycles: dict[str, Any]) -> list[Any]:
    return [cycles.get(key) for key in ("economic", "cutoff", "recommended")]


def cycle_tables(summary: dict[str, Any]) -> Iterator[Block]:
    cycles = summary["cycles"]
    yield Table(
        _("Cycles"),
        [
            Column(_("Formula")),
            Column(_("Best cycle")),
            Column(INTERVAL),
            Column(Message("Within 2% of its best cost")),
        ],
        [
            [
                basis.label,
                words.cycle(cycles[basis]),
                words.whole_days_between(cycles["intervals"][basis]),
                words.whole_days_between(cycles["near_best"][basis]),
            ]
            for basis in (Basis.ECONOMIC, Basis.CUTOFF)
        ],
        half=True,
    )
    yield _costs(summary["costs"])
    yield Table(
        _("At other cost ratios"),
        [Column(_("Cost ratio"), "number"), *_cycle_columns()],
        [[row["ratio"], *_cycle_cells(row)] for row in cycles["by_cost_ratio"]],
        help=_("A dash means running to failure."),
        half=True,
    )


def _costs(costs: dict[str, Any]) -> Facts:
    def described(cost: dict[str, Any]) -> str:
        values = {"amount": formats.money(cost["amount"], 2), "count": formats.number(cost["records"])}
        return {
            "entered": _("%(amount)s, as entered"),
            "recorded": _("%(amount)s, the mean of %(count)s on record"),
            "default": _("Not entered, and only %(count)s on record"),
        }[cost["source"]] % values

    ratio = _("%(ratio)s to 1") if costs["known"] else _("%(ratio)s to 1, assumed")
    return Facts(
        _("Costs"),
        [
            (_("A failure"), described(costs["corrective"])),
            (_("Preventive work"), described(costs["preventive"])),
            (_("Cost ratio"), ratio % {"ratio": formats.number(costs["ratio"])}),
        ],
        half=True,
    )


def fit_tables(summary: dict[str, Any], notes: list[Any]) -> Iterator[Block]:
    minimal, cycles = "power_law" in summary["fits"], summary["cycles"]
    fits = _fitted(summary["fits"])
    yield Table(
        _("Fits"),
        [Column(_("Distribution")), Column(_("AIC"), "number", 1), Column(_("Fit")), *_cycle_columns()],
        [
            [
                distribution_name(name, minimal),
                fit["aic"],
                Badge(_("Best"), "good") if name == summary["best"] else None,
                *_cycle_cells(cycles.get("by_distribution", {}).get(name, {})),
            ]
            for name, fit in fits
        ],
        help=" ".join([_("The lowest AIC fits best."), *map(formats.say, notes)]),
    )
    mean = _("Mean time to the first failure (days)") if minimal else _("MTBF (days)")
    quantities = _parameter_names() | {"mtbf": mean, "b10": _("B10 life (days)")}
    yield Table(
        _("Estimates"),
        [Column(_("Distribution")), Column(_("Measure")), Column(_("Estimate"), "number"), Column(INTERVAL)],
        [
            [distribution_name(name, minimal), label, fit[key], words.between(fit["intervals"][key])]
            for name, fit in fits
            for key, label in quantities.items()
            if key in fit
        ],
        help=_("B10 life is the age by which one unit in ten has failed."),
    )


def gap_blocks(gap_method: dict[str, Any], notes: list[Any]) -> Iterator[Block]:
    fits = _fitted(gap_method["fits"])
    caution = _(
        "This method ignores equipment that keeps running, so it reads short. It is for comparison only."
    )
    yield Table(
        _("Gap method: chi-square tests"),
        [
            Column(_("Distribution")),
            Column(_("Parameters")),
            Column(_("Chi-square"), "number", 3),
            Column(_("Degrees of freedom"), "integer"),
            Column(_("Critical value"), "number", 3),
            Column(_("p-value"), "number", 4),
            Column(_("Verdict")),
            Column(_("Cut-off (days)"), "number", 0),
        ],
        [
            [
                distribution_name(name),
                "; ".join(
                    f"{label}: {formats.number(fit[key])}"
                    for key, label in _parameter_names().items()
                    if key in fit
                ),
                *(fit[key] for key in ("statistic", "degrees_of_freedom", "critical_value", "p_value")),
                _verdict(fit["rejected"], name == gap_method["best"]),
                fit["cycle"],
            ]
            for name, fit in fits
        ],
        help=" ".join([caution, *map(formats.say, notes)]) if fits else "",
        empty=" ".join(map(formats.say, notes)),
    )
    if fits:
        yield gap_chart(gap_method)
        yield Table(
            _("Gap method: gaps in each fitted decile"),
            [
                Column(_("Decile"), "integer"),
                Column(_("Expected"), "number", 1),
                *(Column(distribution_name(name), "integer") for name, _fit in fits),
            ],
            [
                [place + 1, fits[0][1]["expected"], *(fit["observed"][place] for _name, fit in fits)]
                for place in range(10)
            ],
            half=True,
        )


def _verdict(rejected: bool, best: bool) -> Badge:
    if rejected:
        return Badge(_("Best, but rejected") if best else _("Rejected"), "bad")
    return Badge(_("Best"), "good") if best else Badge(_("Not rejected"))
