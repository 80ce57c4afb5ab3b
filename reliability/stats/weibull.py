"""The Weibull and exponential fits, with censoring and left truncation.

For a given shape k the best scale has a closed form. What remains is concave in k: with y the log
of age over the oldest age, and K(k) the log of the integral of exp(k y) over all time watched, the
log-likelihood is d (k mean(y at failures) - K(k)) plus a constant. K is a cumulant-generating
function, so the fit is the one root of K'(k) = mean(y at failures). As y <= 0, nothing overflows.
"""

import math

import numpy as np
from scipy import optimize, special

from reliability.stats.distributions import Distribution, Exponential, Weibull, exp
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

SMALLEST_SHAPE = 1e-4  # below it the scale is beyond floating point
LARGEST_LOG = 700.0
CONTOUR_SHAPES = 33
BLOCK = 8192  # rows summed at a time: they stay in the cache, and below the size at which BLAS starts threads


class _Profile:
    """The log-likelihood as a function of the shape alone."""

    def __init__(self, spells: Spells) -> None:
        failed = np.flatnonzero(spells.failed)
        if not failed.size:
            raise NoMaximum(NO_FAILURES)
        y = np.log(spells.time)
        self.log_oldest = float(y.max())
        y -= self.log_oldest
        at_failures, weights = y[failed], spells.count[failed]
        self.failures = float(weights.sum())
        weights *= at_failures
        self.target = float(weights.sum()) / self.failures
        if self.target == 0:
            raise NoMaximum(TIED_AT_THE_END)
        weights *= at_failures
        spread = math.sqrt(max(float(weights.sum()) / self.failures - self.target**2, 0.0))
        self.first_guess = 1 / max(spread / 1.28, -self.target / 4)
        late = spells.entry > 0
        self.late = (y[late], spells.count[late], log_lengths(spells, late)) if late.any() else None
        self.y, self.count = (y[~late], spells.count[~late]) if self.late else (y, spells.count)

    def cumulants(self, shape: float) -> tuple[float, float, float]:
        """K and its first two derivatives."""
        mass = first = second = 0.0
        for start in range(0, self.y.size, BLOCK):
            y, count = self.y[start : start + BLOCK], self.count[start : start + BLOCK]
            power = np.exp(shape * y)
            power *= count
            mass += float(power.sum())
            first += float(power @ y)
            power *= y
            second += float(power @ y)
        # A spell from new has its mean 1/k below its end, and a variance of 1/k^2.
        second += 2 * (mass / shape - first) / shape
        first -= mass / shape
        if self.late:
            y, count, length = self.late
            reach = np.minimum(shape * length, LARGEST_LOG)
            kept = -np.expm1(-reach)
            lost = reach * (1 - kept) / kept
            power = count * np.exp(shape * y) * kept
            centre = y - (1 - lost) / shape
            mass += float(power.sum())
            first += float((power * centre).sum())
            second += float((power * (centre**2 + (1 - lost * reach / kept) / shape**2)).sum())
        mean = first / mass
        return math.log(mass / shape), mean, max(second / mass - mean**2, 1e-300)

    def solve(self) -> tuple[float, float, float, float]:
        """The best shape with its cumulants, by Newton's method on the log of the shape, bracketed."""
        if not self.y.size and self.cumulants(SMALLEST_SHAPE)[1] >= self.target:
            raise NoMaximum(ONLY_LATE_ENTRIES)
        low, high, shape = 0.0, math.inf, self.first_guess
        for _ in range(200):
            value, mean, variance = self.cumulants(shape)
            step = (self.target - mean) / (variance * shape)
            if abs(step) < 1e-6 or high - low < 1e-12 * shape:
                change = shape * step if abs(step) < 1e-6 else 0.0
                value += change * (mean + variance * change / 2)
                return shape + change, value, mean + variance * change, variance
            low, high = (shape, high) if step > 0 else (low, shape)
            shape *= math.exp(min(max(step, -2.0), 2.0))
            if not low < shape < high:
                shape = math.sqrt(low * high)
        raise NoMaximum(OUT_OF_RANGE)

    def height(self, shape: float, cumulant: float) -> float:
        constant = math.log(self.failures) - 1 - self.log_oldest - self.target
        return self.failures * (shape * self.target - cumulant + constant)

    def log_scale(self, shape: float, cumulant: float) -> float:
        return self.log_oldest + (cumulant + math.log(shape / self.failures)) / shape

    def contour(self, best: float, error: float, peak: float) -> list[Distribution]:
        def slack(shape: float) -> float:
            return self.height(shape, self.cumulants(shape)[0]) - peak + DROP

        ends = []
        for sign in (-1, 1):
            inner, step = best, min(1.1 * Z_95 * error / best, 1.0)
            outer = max(best * math.exp(sign * step), SMALLEST_SHAPE)
            while (inside := slack(outer) > 0) and outer > SMALLEST_SHAPE:
                step = min(2 * step, 2.0)
                inner, outer = outer, max(outer * math.exp(sign * step), SMALLEST_SHAPE)
            found = inside or slack(inner) <= 0
            ends.append(outer if found else optimize.brentq(slack, inner, outer, rtol=1e-9))
        # Cosine spacing puts the shapes evenly around what is nearly an ellipse.
        turn = (1 - np.cos(np.linspace(0, np.pi, CONTOUR_SHAPES))) / 2
        around: list[Distribution] = []
        for shape in (ends[0] * (ends[1] / ends[0]) ** turn).tolist():
            cumulant = self.cumulants(shape)[0]
            factors = _log_rate_factors(self.height(shape, cumulant) - peak + DROP, self.failures)
            around += [Weibull(self.log_scale(shape, cumulant) - f / shape, shape) for f in factors.tolist()]
        return around


def _log_rate_factors(slack: float, failures: float) -> Floats:
    """The two log u at which multiplying the best rate by u costs `slack`: d (u - 1 - log u) = slack."""
    share = max(slack, 0.0) / failures
    if share < 1e-8:
        return math.sqrt(2 * share) * np.array([-1.0, 1.0])
    return np.log(-special.lambertw(-math.exp(-1 - share), np.array([0, -1])).real)


def fit_weibull(spells: Spells) -> Fit:
    profile = _Profile(spells)
    shape, cumulant, mean, variance = profile.solve()
    log_scale = profile.log_scale(shape, cumulant)
    if abs(log_scale) > LARGEST_LOG:
        raise NoMaximum(OUT_OF_RANGE)
    shape_error = 1 / math.sqrt(profile.failures * variance)
    slope = (mean + 1 / shape - log_scale + profile.log_oldest) / shape
    log_scale_error = math.hypot(1 / (shape * math.sqrt(profile.failures)), slope * shape_error)
    peak = profile.height(shape, cumulant)
    return Fit(
        Weibull(log_scale, shape),
        peak,
        {"scale": math.exp(log_scale) * log_scale_error, "shape": shape_error},
        lambda: profile.contour(shape, shape_error, peak),
    )


def fit_exponential(spells: Spells) -> Fit:
    failures = float(spells.count[spells.failed].sum())
    if not failures:
        raise NoMaximum(NO_FAILURES)
    log_exposure = special.logsumexp(np.log(spells.time - spells.entry), b=spells.count)
    log_scale = float(log_exposure) - math.log(failures)
    if abs(log_scale) > LARGEST_LOG:
        raise NoMaximum(OUT_OF_RANGE)
    return Fit(
        Exponential(log_scale),
        -failures * (log_scale + 1),
        {"rate": float(exp(-log_scale)) / math.sqrt(failures)},
        lambda: [Exponential(log_scale - factor) for factor in _log_rate_factors(DROP, failures).tolist()],
    )
