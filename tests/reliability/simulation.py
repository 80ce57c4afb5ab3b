"""Synthetic families with a known Weibull life, for the tests and benchmarks/interval_coverage.py."""

import math
from dataclasses import dataclass

import numpy as np

from reliability.stats.cycles import economic_policy
from reliability.stats.distributions import Weibull
from reliability.stats.history import DAY, MINIMAL, RENEWED, REPLACED, Events, Rules, Units, build_history
from reliability.stats.weibull import fit_weibull

RATIO = 5.0
RECORDS_START, AS_OF = 0.0, 2200.0  # days


@dataclass(frozen=True)
class Scenario:
    repair: str
    scale: float
    shape: float
    units: int
    cycle: float
    oldest: float  # commissioning goes back this many days before the records start

    @property
    def truth(self):
        life = Weibull(math.log(self.scale), self.shape)
        return life.parameters | {"cycle": self.best_cycle(life)}

    def best_cycle(self, life):
        return economic_policy(life, RATIO, self.repair == MINIMAL).cycle

    def estimates(self, history):
        """Each quantity of `truth`, as estimated and with its 95% interval."""
        fit = fit_weibull(history.spells)
        found = {name: (value, fit.intervals[name]) for name, value in fit.distribution.parameters.items()}
        return found | {"cycle": (self.best_cycle(fit.distribution), fit.interval(self.best_cycle))}

    def draw(self, rng):
        """Commissioning days, and the (unit, day) of the failures and preventive orders on record."""
        born, failures, renewals = [], [], []
        while len(born) < self.units:
            now = origin = start = rng.uniform(-self.oldest, AS_OF / 2)
            due, events = now + self.cycle * rng.uniform(0.7, 1.3), []
            while now <= AS_OF:
                hazard = ((now - origin) / self.scale) ** self.shape + rng.exponential()
                fails = origin + self.scale * hazard ** (1 / self.shape)
                now = min(fails, due)
                events.append((failures if fails < due else renewals, now))
                if self.repair == REPLACED:
                    break
                if fails >= due or self.repair == RENEWED:
                    origin, due = now, now + self.cycle * rng.uniform(0.7, 1.3)
            if now < RECORDS_START:
                continue  # it failed and was scrapped before the records began
            for kind, day in events:
                if RECORDS_START <= day <= AS_OF:
                    kind.append((len(born), day))
            born.append(start)
        return np.array(born), failures, renewals

    def history(self, rng):
        born, failures, renewals = self.draw(rng)
        units = Units(born * DAY, np.full(born.size, np.nan))
        rules = Rules(self.repair, RECORDS_START * DAY, AS_OF * DAY)
        return build_history(units, events(failures), events(renewals), rules)


SCENARIOS = [
    Scenario(RENEWED, scale=800, shape=2.2, units=60, cycle=730, oldest=4000),
    Scenario(MINIMAL, scale=600, shape=1.9, units=40, cycle=730, oldest=4000),
    Scenario(REPLACED, scale=6000, shape=3.0, units=300, cycle=math.inf, oldest=7000),
]


def events(pairs):
    """Orders from (unit, day) pairs, each with a request of its own."""
    unit, day = np.array(pairs, dtype=float).reshape(-1, 2).T
    ids = np.arange(day.size)
    return Events(ids, unit.astype(np.intp), day * DAY, np.zeros(day.size), ids, np.ones(day.size, bool))
