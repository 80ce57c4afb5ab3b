"""The planning model by enumeration, sharing nothing with the product."""

from dataclasses import dataclass, field
from itertools import product

import numpy as np


@dataclass
class Thing:
    """An item. `actions` maps a name to its multiplier and whole cost; a trimmed one has `by_age`."""

    name: str
    share: float  # of the customers that its failure interrupts
    rate: float
    ageing: float
    corrective_cost: float
    actions: dict
    age: int | None = None
    by_age: object = None
    forced: dict = field(default_factory=dict)  # by the year's place, from 0

    def rates(self, schedule):
        rate, age, rates = self.rate, self.age, []
        for action in schedule:
            if age is None:
                rate *= self.actions[action][0] if action else self.ageing
            else:
                age = 1 if action else age + 1
                rate = self.by_age(age)
            rates.append(rate)
        return np.array(rates)

    def cost(self, schedule, interest):
        spend = np.array([self.actions[action][1] if action else 0 for action in schedule])
        yearly = spend + self.rates(schedule) * self.corrective_cost
        return sum(amount / (1 + interest) ** year for year, amount in enumerate(yearly, 1))

    def schedules(self, years):
        every = product([None, *self.actions], repeat=years)
        return [each for each in every if all(each[year] == action for year, action in self.forced.items())]


@dataclass
class Best:
    cost: float
    fec: list
    work: set  # of (item, the year's place, action)

    def of_year(self, place):
        return {(item, action) for item, year, action in self.work if year == place}


def cheapest(things, fec_limit, years=3, interest=0.1, base_fec=0.0):
    options = [thing.schedules(years) for thing in things]
    cost, fec = np.zeros(1), np.full((1, years), base_fec)
    for thing, schedules in zip(things, options, strict=True):
        cost = np.add.outer(cost, [thing.cost(each, interest) for each in schedules]).ravel()
        added = np.array([thing.rates(each) * thing.share for each in schedules])
        fec = (fec[:, None] + added).reshape(-1, years)
    cost[(fec > fec_limit).any(axis=1)] = np.inf
    best = int(cost.argmin())
    assert np.isfinite(cost[best]), "the test's limit is out of reach"
    choices = np.unravel_index(best, [len(schedules) for schedules in options])
    work = {
        (thing.name, year, action)
        for thing, schedules, choice in zip(things, options, choices, strict=True)
        for year, action in enumerate(schedules[choice])
        if action
    }
    return Best(float(cost[best]), fec[best].tolist(), work)
