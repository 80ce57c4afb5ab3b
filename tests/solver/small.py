"""A network small enough to work out on paper."""

import numpy as np

from planning.solver import Action, Items, Kind, Problem, Sections

LINE = Kind("line", 1.5, 100, 2, (Action("overhaul", 0.5, 40, 3), Action("trim", None, 10, 1, trims=True)))


def sections(parents=("", "head"), customers=(60, 40), names=("head", "spur"), network=None):
    count = len(names)
    base_rate = np.array([0.1, *[0] * (count - 1)])
    return Sections(
        network or ["N"] * count, names, parents, np.array(customers), base_rate, np.full(count, 4)
    )


def problem(**changes):
    """Two km of line at 0.2 failures a year reach all customers; one km at 0.4 reaches 40% of them."""
    items = Items(["a", "b"], np.array([0, 1]), np.array([0, 0]), np.array([2.0, 1.0]), np.array([0.2, 0.4]))
    return Problem(**{"sections": sections(), "kinds": (LINE,), "items": items, "years": 2, **changes})
