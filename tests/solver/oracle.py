"""Brute force over every plan of a tiny problem, written from the model's equations alone."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

from planning.solver import Action, Decision, Items, Kind, Problem, Sections, Vegetation

MOST_PLANS = 60_000


def customer_shares(sections):
    keys = list(zip(sections.network, sections.name, strict=True))
    shares = [0.0] * len(keys)
    for section, customers in enumerate(sections.customers):
        above = section
        while above is not None:
            shares[above] += customers / sum(sections.customers)
            parent = sections.parent[above]
            above = keys.index((sections.network[above], parent)) if parent else None
    return shares


def schedules_of(problem, item):
    """Each schedule that an item may follow, with its FEC, DEC, spend, crew hours and cost by year."""
    kind, quantity = problem.kinds[problem.items.kind[item]], problem.items.quantity[item]
    share = customer_shares(problem.sections)[problem.items.section[item]]
    vegetation = problem.vegetation
    row = list(vegetation.item).index(item) if vegetation and item in vegetation.item else None
    usable = [a for a in kind.actions if (a.multiplier is not None if row is None else a.trims)]
    for schedule in itertools.product([None, *usable], repeat=problem.years):
        names = [action and action.name for action in schedule]
        if any((names[d.year - 1] == d.action) != d.force for d in problem.decisions if d.item == item):
            continue
        rate, figures = problem.items.rate[item], []
        age = None if row is None else vegetation.years_since_trim[row]
        for year, action in enumerate(schedule, 1):
            if row is None:
                rate *= action.multiplier if action else kind.ageing
            else:
                age, table = 1 if action else age + 1, vegetation.rate_by_age[row]
                rate = np.interp(age, range(len(table)), table)
            spend, hours = (action.cost * quantity, action.crew_hours * quantity) if action else (0, 0)
            cost = (spend + rate * kind.corrective_cost) / (1 + problem.interest) ** year
            figures.append((rate * share, rate * share * kind.repair_hours, spend, hours, cost))
        yield np.array(figures).T


def every_plan(problem):
    """The cost of every plan, and its figures by measure and year."""
    sections = problem.sections
    totals = np.zeros((1, 5, problem.years))
    totals[0, 0] = np.dot(customer_shares(sections), sections.base_rate)
    totals[0, 1] = np.dot(customer_shares(sections), sections.base_rate * sections.base_repair_hours)
    for item in range(len(problem.items.name)):
        options = np.array(list(schedules_of(problem, item)))
        totals = (totals[:, None] + options).reshape(-1, 5, problem.years)
    return totals[:, 4].sum(axis=1), totals[:, :4]


def optimum(costs, figures, table):
    """The least cost within limits by measure and year, infinite if no plan meets them."""
    return costs[(figures <= table * (1 + 1e-12)).all(axis=(1, 2))].min(initial=math.inf)


def table_of(limits, years):
    rows = (limits.fec, limits.dec, limits.budget, limits.crew_hours)
    return np.nan_to_num([np.broadcast_to(np.array(row, dtype=float), years) for row in rows], nan=math.inf)


def tiny_problem(seed, vegetation=True, decisions=True):
    """Few distinct values, so that ties, twins, zeros and actions worse than nothing are all common."""
    random = np.random.default_rng(seed)

    def pick(*values):
        return values[random.integers(len(values))]

    def picks(count, *values):
        return np.array([pick(*values) for _ in range(count)], dtype=float)

    kinds = []
    for number in range(pick(1, 2, 3)):
        actions = [
            Action(
                f"a{level}", pick(0, 0.5, 0.5, 0.8, 0.9, 1, 1.5), pick(0, 10, 25, 40, 40), pick(0, 1, 2, 3)
            )
            for level in range(pick(0, 1, 1, 2, 2, 3))
        ]
        if vegetation and random.random() < 0.6:
            actions.append(Action("trim", pick(None, None, 0.7), pick(0, 15, 30), pick(0, 2), trims=True))
        kinds.append(
            Kind(f"k{number}", pick(1, 1.2, 1.5, 0.9), pick(0, 20, 100), pick(0, 1, 4), tuple(actions))
        )

    count = pick(1, 2, 3, 4)
    network = sorted(pick("north", "north", "south") for _ in range(count))
    parent = [
        pick("", *(f"s{above}" for above in range(s) if network[above] == network[s])) for s in range(count)
    ]
    customers = picks(count, 0, 10, 10, 35)
    customers[random.integers(count)] += 5
    names = [f"s{section}" for section in range(count)]
    sections = Sections(network, names, parent, customers, picks(count, 0, 0.05), picks(count, 0, 2))

    years, kind = pick(1, 2, 2, 3, 3, 4), []
    for _ in range(pick(1, 3, 5, 8, 12)):
        kind.append(int(random.integers(len(kinds))))
        if math.prod((1 + len(kinds[k].actions)) ** years for k in kind) > MOST_PLANS:
            kind.pop()
    size = len(kind)
    rate = picks(size, 0, 0.1, 0.1, 0.3) if random.random() < 0.5 else random.uniform(0, 0.5, size)
    section = random.integers(count, size=size)
    items = Items(
        [f"i{i}" for i in range(size)], section, np.array(kind, int), picks(size, 1, 1, 1, 2.5), rate
    )

    trees = np.flatnonzero(random.random(size) < (pick(0, 0.4, 0.8) if vegetation else 0))
    tables = random.choice([0, 0.1, 0.2, 0.3, 0.6], (len(trees), pick(2, 8)))
    tables = np.sort(tables) if random.random() < 0.7 else tables
    rules = []
    for item in np.flatnonzero(random.random(size) < (pick(0, 0.4) if decisions else 0)).tolist():
        offered = [a.name for a in kinds[kind[item]].actions if (a.trims if item in trees else a.multiplier)]
        for year in random.permutation(years)[: pick(1, 2)].tolist():
            rules.append(Decision(item, year + 1, pick(None, *offered), not offered or pick(True, False)))
    growth = Vegetation(trees, picks(len(trees), 0, 1, 3, 2.5), tables) if len(trees) else None
    return Problem(sections, tuple(kinds), items, years, pick(0, 0.1), rules, growth)


def tiny_limits(seed, figures):
    """Limits at, just under and between the figures of real plans, on any mix of measures and years."""
    random = np.random.default_rng([seed, 1])
    one, other = figures[random.integers(len(figures), size=2)]
    rows = []
    for measure in range(4):
        mixed = np.minimum(one[measure], other[measure]) if random.random() < 0.3 else one[measure]
        values = mixed * random.choice([1, 1, 1, 0.999999, 0.9, 1.1])
        style = random.choice(["none", "one", "yearly", "gaps"], p=[0.4, 0.25, 0.25, 0.1])
        yearly = [None if style == "gaps" and random.random() < 0.5 else float(value) for value in values]
        rows.append({"none": None, "one": float(values.max())}.get(style, yearly))
    return rows


seeds = st.integers(0, 2**32)
