"""`fit --plot`: the probability plot and the cost curve, as an image."""

import io
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter, NullLocator

from assetmaint.messages import Message, Refused
from reliability.stats.plots import SHARE_TICKS, SHARES_FAILED, Plots

FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def image_format(path: Path) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise Refused(Message("The plot {file} must end in .png, .svg, .pdf or .jpg.", file=str(path)))
    return suffix


def write_plot(path: Path, plots: Plots, current_cycle: float | None) -> None:
    figure = Figure(figsize=(12, 5), layout="constrained")
    left, right = figure.subplots(1, 2)
    left.set_title("Probability plot")
    right.set_title("Cost curve")
    for axes, drawn in (
        (left, _probability_plot(left, plots)),
        (right, _cost_curve(right, plots, current_cycle)),
    ):
        if drawn:
            axes.grid(alpha=0.3)
            axes.legend()
        else:
            axes.text(0.5, 0.5, "No fit to draw", ha="center")
            axes.set_axis_off()
    image = io.BytesIO()
    figure.savefig(image, format=image_format(path), dpi=130)
    try:
        path.write_bytes(image.getvalue())
    except OSError as error:
        raise Refused(
            Message("{file} cannot be written: {reason}.", file=str(path), reason=error.strerror)
        ) from error


def _probability_plot(axes: Axes, plots: Plots) -> bool:
    if not plots.curve:
        return False
    ages, hazard, low, high = plots.observed_hazard()
    shown = np.isfinite(hazard) & (hazard > 0)
    if not shown.any():
        return False
    axes.fill_between(ages[shown], low[shown], high[shown], color="0.88", label="95% band")
    axes.loglog(ages[shown], hazard[shown], ".", color="0.2", label="recorded")
    grid, fitted = plots.fitted_hazards(logarithmic=True)
    for name, line in fitted.items():
        axes.plot(grid, line, label="power law" if plots.minimal and name == "weibull" else name)
    if not plots.minimal:
        axes.set_yticks(SHARE_TICKS, [f"{100 * share:g}%" for share in SHARES_FAILED])
        axes.yaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.xaxis.set_minor_formatter(LogFormatter())
    axes.set(xlabel="Age", ylabel="Failures for each unit" if plots.minimal else "Failed")
    axes.set_ylim(hazard[shown].min() / 2, hazard[shown].max() * 2)
    return True


def _cost_curve(axes: Axes, plots: Plots, current_cycle: float | None) -> bool:
    if not plots.used:
        return False
    policy, cycles = plots.policies()["economic"], plots.result["cycles"]
    marks = {"recommended": cycles["recommended"], "current": current_cycle}
    grid, costs = plots.cost_curve(policy, list(marks.values()))
    axes.plot(grid, costs, label=f"economic cost at a ratio of {policy.ratio:g}")
    if 0 < policy.cost_without_cycle < np.inf:
        axes.axhline(policy.cost_without_cycle, color="0.5", linestyle="--", label="run to failure")
    if near := cycles["near_best"]["economic"]:
        axes.axvspan(
            near[0], min(near[1] or np.inf, grid[-1]), color="0.92", zorder=0, label="within 2% of the best"
        )
    for name, cycle in marks.items():
        if cycle:
            axes.plot(cycle, policy.cost_at(cycle), "o", label=f"{name}: {cycle:,.5g}")
    axes.set(xlabel="Cycle", ylabel="Preventive costs per unit of time")
    return True
