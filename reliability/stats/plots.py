"""The lines of the charts, from a stored result. The site and `fit --plot` both draw them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reliability.stats.cycles import CutOff, Policy, economic_policy
from reliability.stats.distributions import Distribution, from_parameters, log
from reliability.stats.spells import Floats
from reliability.stats.survival import FITTERS

POINTS = 120
SHARES_FAILED = np.array([1e-5, 1e-4, 0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.9, 0.999])
# Where those shares lie on the probability plot's axis of cumulative hazard.
SHARE_TICKS = -np.log1p(-SHARES_FAILED)


def fitted_distributions(fits: dict[str, Any]) -> dict[str, Distribution]:
    return {name: from_parameters(name, fits[name]) for name in FITTERS if fits.get(name)}


@dataclass(frozen=True)
class Plots:
    """`result` is an analysis as JSON, and `curve` its Kaplan-Meier or mean cumulative curve."""

    result: dict[str, Any]
    curve: dict[str, Any]

    @property
    def minimal(self) -> bool:
        return "power_law" in self.result["fits"]

    @cached_property
    def distributions(self) -> dict[str, Distribution]:
        return fitted_distributions(self.result["fits"])

    @property
    def used(self) -> Distribution | None:
        return self.distributions.get(self.result["cycles"].get("distribution"))

    def observed_hazard(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Ages, with the cumulative hazard and its band. On log axes a Weibull is a straight line.

        The records say nothing of ages before the first entry, so the fit supplies that part.
        """
        estimate, low, high = (np.array(self.curve[key], dtype=float) for key in ("estimate", "low", "high"))
        if not self.minimal:
            estimate, low, high = -log(estimate), -log(high), -log(low)
        before = float(self.used.cumulative_hazard(self.curve["start"])) if self.used else 0.0
        return np.array(self.curve["age"]), estimate + before, low + before, high + before

    def fitted_hazards(self, logarithmic: bool) -> tuple[Floats, dict[str, Floats]]:
        oldest = self.result["oldest_age"]
        ages = (
            np.geomspace(self.curve["age"][0], oldest, POINTS)
            if logarithmic
            else np.linspace(0, oldest, POINTS)
        )
        return ages, {name: each.cumulative_hazard(ages) for name, each in self.distributions.items()}

    def policies(self) -> dict[str, Policy]:
        """The economic and cut-off costs behind the cycles; none without a fit."""
        if not self.used:
            return {}
        ratio = self.result["cycles"]["cost_ratio"]
        return {
            "economic": economic_policy(self.used, ratio, self.minimal),
            "cutoff": CutOff(self.used, ratio),
        }

    def cost_curve(self, policy: Policy, marks: list[float | None]) -> tuple[Floats, Floats]:
        """Cycles around the best and the marked ones, with their costs."""
        shown = [cycle for cycle in (*marks, policy.cycle) if cycle and cycle < 1e300]
        shown = shown or [self.result["oldest_age"]]
        low, high = min(shown) / 3, max(shown) * 2.5
        cycles = np.union1d(np.geomspace(low, high, POINTS // 2), np.linspace(low, high, POINTS // 2))
        return cycles, policy.cost(cycles)
