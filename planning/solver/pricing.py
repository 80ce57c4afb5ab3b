"""Prices a plan straight from the model's equations, year by year.

This is the check on the solver, so it shares only the input and output classes with it.
"""

import numpy as np

from planning.solver.problem import Floats, Ints, Problem
from planning.solver.results import Figures, Plan

# Sums taken in another order differ by about this much.
ROUNDING = 1e-11


class Pricer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        sections, kinds = problem.sections, problem.kinds
        networks = {name: position for position, name in enumerate(dict.fromkeys(sections.network))}
        self.network = np.array([networks[name] for name in sections.network])
        self.network_customers = np.bincount(self.network, sections.customers)
        self.customers = float(self.network_customers.sum())
        self.interrupted = customers_interrupted(problem)
        shape = (len(kinds), 1 + max((len(kind.actions) for kind in kinds), default=0))
        self.multiplier, self.cost, self.crew_hours = np.ones(shape), np.zeros(shape), np.zeros(shape)
        for row, kind in enumerate(kinds):
            self.multiplier[row, 0] = kind.ageing
            for column, action in enumerate(kind.actions, 1):
                self.multiplier[row, column] = 1 if action.multiplier is None else action.multiplier
                self.cost[row, column] = action.cost
                self.crew_hours[row, column] = action.crew_hours
        self.repair_hours = np.array([kind.repair_hours for kind in kinds])[problem.items.kind]
        self.corrective_cost = np.array([kind.corrective_cost for kind in kinds])[problem.items.kind]

    def initial_indices(self) -> tuple[float, float]:
        """FEC and DEC in year 0."""
        rate = np.array(self.problem.items.rate, dtype=float)
        if (vegetation := self.problem.vegetation) is not None:
            rate[vegetation.item] = _rate_at_age(vegetation.rate_by_age, vegetation.years_since_trim)
        failures, hours = self._interruptions(rate)
        share = self.interrupted / self.customers
        return float((failures * share).sum()), float((hours * share).sum())

    def price(self, actions: Ints) -> Plan:
        problem, items, vegetation = self.problem, self.problem.items, self.problem.vegetation
        rate = np.array(items.rate, dtype=float)
        age = np.zeros(0) if vegetation is None else vegetation.years_since_trim
        by_section = np.empty((6, len(self.network), problem.years))
        for year in range(problem.years):
            action = actions[:, year]
            rate = rate * self.multiplier[items.kind, action]
            if vegetation is not None:
                age = np.where(action[vegetation.item] > 0, 1, age + 1)
                rate[vegetation.item] = _rate_at_age(vegetation.rate_by_age, age)
            failures, hours = self._interruptions(rate)
            by_section[:, :, year] = (
                failures * self.interrupted,
                hours * self.interrupted,
                self._by_section(self.cost[items.kind, action] * items.quantity),
                self._by_section(rate * self.corrective_cost),
                self._by_section(self.crew_hours[items.kind, action] * items.quantity),
                failures,
            )
        by_network = np.zeros((6, len(self.network_customers), problem.years))
        np.add.at(by_network.swapaxes(0, 1), self.network, by_section.swapaxes(0, 1))
        by_network[:2] /= np.where(self.network_customers > 0, self.network_customers, 1)[:, None]
        by_section[:2] /= self.customers
        years = Figures(*np.ascontiguousarray(by_section.transpose(0, 2, 1)).sum(axis=2))
        cost = sum(
            (years.preventive_cost[year] + years.corrective_cost[year]) / (1 + problem.interest) ** (year + 1)
            for year in range(problem.years)
        )
        return Plan(actions, float(cost), years, Figures(*by_network), Figures(*by_section))

    def obeys(self, plan: Plan, limits: Floats) -> bool:
        """Whether the plan keeps every limit, given by measure and year, and every decision."""
        years, problem = plan.years, self.problem
        used = np.array([years.fec, years.dec, years.preventive_cost, years.crew_hours])
        for decision in problem.decisions:
            if decision.year <= problem.years:
                number = plan.actions[decision.item, decision.year - 1]
                actions = problem.kinds[problem.items.kind[decision.item]].actions
                if ((actions[number - 1].name if number else None) == decision.action) != decision.force:
                    return False
        return bool((used <= limits * (1 + ROUNDING)).all())

    def _interruptions(self, rate: Floats) -> tuple[Floats, Floats]:
        sections = self.problem.sections
        failures = sections.base_rate + self._by_section(rate)
        hours = sections.base_rate * sections.base_repair_hours + self._by_section(rate * self.repair_hours)
        return failures, hours

    def _by_section(self, amounts: Floats) -> Floats:
        return np.bincount(self.problem.items.section, amounts, len(self.network)).astype(float)


def customers_interrupted(problem: Problem) -> Floats:
    """N(s): the customers of each section and of all below it."""
    sections = problem.sections
    children: dict[tuple[str, str], list[int]] = {}
    order = []
    for section, (network, parent) in enumerate(zip(sections.network, sections.parent, strict=True)):
        if parent:
            children.setdefault((network, parent), []).append(section)
        else:
            order.append(section)
    below = [children.get(key, []) for key in zip(sections.network, sections.name, strict=True)]
    for section in order:
        order.extend(below[section])
    totals = [float(customers) for customers in sections.customers]
    for section in reversed(order):
        totals[section] += sum(totals[child] for child in below[section])
    return np.array(totals)


def _rate_at_age(rate_by_age: Floats, age: Floats) -> Floats:
    oldest = rate_by_age.shape[1] - 1
    younger = np.minimum(age, oldest).astype(int)
    rows = np.arange(len(age))
    low, high = rate_by_age[rows, younger], rate_by_age[rows, np.minimum(younger + 1, oldest)]
    return low + (high - low) * (age - younger)
