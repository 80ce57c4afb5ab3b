"""The lognormal fit, with censoring and left truncation.

Newton's method works on (a, b) with z = b y - a, where y is the standardised log of age. There the
likelihood is concave unless some spells enter late.
"""

import math

import numpy as np
from scipy import special

from reliability.stats.distributions import LOG_ROOT_TWO_PI, Distribution, Lognormal
from reliability.stats.likelihood import (
    DROP,
    NO_FAILURES,
    ONLY_LATE_ENTRIES,
    OUT_OF_RANGE,
    TIED_AT_THE_END,
    Z_95,
    Fit,
    NoMaximum,
    log_lengths,
)
from reliability.stats.spells import Floats, Spells

CONTOUR_POINTS = 48
FARTHEST = 40.0  # standard errors: a contour still open there is treated as closing there


class _Surface:
    def __init__(self, spells: Spells) -> None:
        if not spells.failed.any():
            raise NoMaximum(NO_FAILURES)
        log_time = np.log(spells.time)
        at_failures, weights = log_time[spells.failed], spells.count[spells.failed]
        if at_failures.min() == log_time.max():
            raise NoMaximum(TIED_AT_THE_END)
        self.failures = float(weights.sum())
        self.centre = float(np.average(at_failures, weights=weights))
        self.spread = float(log_time.max() - at_failures.min())
        self.squares = float((weights * ((at_failures - self.centre) / self.spread) ** 2).sum())
        self.constant = -self.failures * (self.centre + math.log(self.spread) + LOG_ROOT_TWO_PI)
        # Censoring adds log R, and a late entry takes it away. Equal ages are summed once.
        late, running = spells.entry > 0, ~spells.failed
        ages, which = np.unique(np.r_[log_time[running], np.log(spells.entry[late])], return_inverse=True)
        self.weights = np.bincount(which, np.r_[spells.count[running], -spells.count[late]], ages.size)
        self.y = (ages - self.centre) / self.spread

    def height(self, point: Floats) -> float:
        a, b = point
        if b <= 0:
            return -math.inf
        survived = (self.weights * special.log_ndtr(a - b * self.y)).sum()
        at_failures = self.failures * (math.log(b) - a * a / 2) - b * b * self.squares / 2
        return float(at_failures + survived + self.constant)

    def slopes(self, point: Floats) -> tuple[Floats, Floats]:
        """The gradient and the information matrix."""
        a, b = point
        z = b * self.y - a
        hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
        pull = self.weights * hazard
        bend = pull * (hazard - z)
        cross = -(bend * self.y).sum()
        gradient = [
            pull.sum() - self.failures * a,
            self.failures / b - b * self.squares - (pull * self.y).sum(),
        ]
        in_b = self.failures / b**2 + self.squares + (bend * self.y**2).sum()
        return np.array(gradient), np.array([[self.failures + bend.sum(), cross], [cross, in_b]])

    def climb(self) -> tuple[Floats, float, Floats] | None:
        """The peak, its height and its information matrix, if there is one."""
        point = np.array([0.0, 1.0])
        height = self.height(point)
        for _ in range(500):
            gradient, information = self.slopes(point)
            units = 1 / np.sqrt(np.maximum(np.abs(information.diagonal()), 1e-300))
            curvatures, axes = np.linalg.eigh(information * np.outer(units, units))
            step = units * (axes @ (axes.T @ (units * gradient) / np.maximum(np.abs(curvatures), 1e-14)))
            gain = float(gradient @ step)
            if gain < 1e-11 * (self.failures + abs(height - self.constant)) and curvatures[0] > 0:
                polished = self.height(point + step)
                better = polished > height - gain - 1e-9
                return (point + step, polished, information) if better else (point, height, information)
            for _ in range(60):
                if (reached := self.height(point + step)) > height:
                    break
                step /= 2
            else:
                return None
            point, height = point + step, reached
        return None

    def distribution(self, point: Floats) -> Lognormal:
        sigma = self.spread / float(point[1])
        return Lognormal(self.centre + float(point[0]) * sigma, sigma)

    def contour(self, best: Floats, peak: float, root: Floats) -> list[Distribution]:
        """Along rays from the peak, where the root of the deviance is nearly linear in the distance."""
        around: list[Distribution] = []
        for angle in np.linspace(0, 2 * np.pi, CONTOUR_POINTS, endpoint=False):
            ray = root @ np.array([math.cos(angle), math.sin(angle)])
            inner, distance = 0.0, Z_95
            outer = min(FARTHEST, -0.999 * best[1] / ray[1]) if ray[1] < 0 else FARTHEST
            for _ in range(30):
                if not inner < distance < outer:
                    distance = (inner + outer) / 2
                point = best + distance * ray
                depth = math.sqrt(max(peak - self.height(point), 1e-12) / DROP)
                if abs(depth - 1) < 2e-3:
                    break
                inner, outer = (distance, outer) if depth < 1 else (inner, distance)
                distance /= depth
            around.append(self.distribution(point))
        return around


def _limit_without_peak(spells: Spells, surface: _Surface) -> float:
    """With late entries alone, the lognormal tends to a Pareto as sigma grows: its log-likelihood."""
    late = spells.entry > 0
    if not late.all():
        return -math.inf
    exposure = float((spells.count * np.minimum(log_lengths(spells, late), 1500)).sum())
    return surface.failures * (math.log(surface.failures / exposure) - 1 - surface.centre)


def fit_lognormal(spells: Spells) -> Fit:
    surface = _Surface(spells)
    top = surface.climb()
    limit = _limit_without_peak(spells, surface)
    if top is None or top[1] < limit + 1e-6:
        raise NoMaximum(OUT_OF_RANGE if limit == -math.inf else ONLY_LATE_ENTRIES)
    point, peak, information = top
    try:
        root = np.linalg.inv(np.linalg.cholesky(information)).T
    except np.linalg.LinAlgError:
        raise NoMaximum(OUT_OF_RANGE) from None
    best = surface.distribution(point)
    a, b = point
    jacobian = best.sigma * np.array([[1, -a / b], [0, -1 / b]])
    mu_error, sigma_error = np.linalg.norm(jacobian @ root, axis=1).tolist()
    return Fit(best, peak, {"mu": mu_error, "sigma": sigma_error}, lambda: surface.contour(point, peak, root))
