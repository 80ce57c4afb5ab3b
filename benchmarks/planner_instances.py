"""Problems for the planner's benchmarks and tests: from folders of CSV files, or synthetic."""

import csv
from pathlib import Path

import numpy as np

from planning.solver import Action, Items, Kind, Problem, Sections


def read_folder(folder: Path, years: int, interest: float) -> Problem:
    def rows(table: str) -> list[dict[str, str]]:
        with (folder / f"{table}.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    def numbers(table: list[dict[str, str]], column: str, default: float = 0.0) -> np.ndarray:
        return np.array([float(row.get(column) or default) for row in table])

    sections, kinds, items, actions = rows("sections"), rows("kinds"), rows("items"), rows("actions")
    section_at = {(row["network"], row["section"]): position for position, row in enumerate(sections)}
    kind = np.array([[row["kind"] for row in kinds].index(item["kind"]) for item in items])
    quantity, entered = numbers(items, "quantity", 1), numbers(items, "failure_rate", np.nan)
    return Problem(
        Sections(
            [row["network"] for row in sections],
            [row["section"] for row in sections],
            [row["parent"] for row in sections],
            numbers(sections, "customers"),
            numbers(sections, "base_failure_rate"),
            numbers(sections, "base_repair_hours"),
        ),
        tuple(
            Kind(
                row["kind"],
                float(row["ageing"]),
                float(row["corrective_cost"]),
                float(row["repair_hours"]),
                tuple(
                    Action(a["action"], float(a["multiplier"]), float(a["cost"]), float(a["crew_hours"]))
                    for a in actions
                    if a["kind"] == row["kind"]
                ),
            )
            for row in kinds
        ),
        Items(
            [row["item"] for row in items],
            np.array([section_at[row["network"], row["section"]] for row in items]),
            kind,
            quantity,
            np.where(np.isnan(entered), numbers(kinds, "failure_rate")[kind] * quantity, entered),
        ),
        years,
        interest,
    )


def synthetic(
    items: int, years: int, actions: int = 2, seed: int = 0, items_per_network: int = 400
) -> Problem:
    """Random radial networks with five items a section and seven kinds, two of them measured in km."""
    random = np.random.default_rng(seed)
    kinds = []
    for number in range(7):
        ageing, best, cost = random.uniform(1.08, 1.4), random.uniform(0.72, 0.92), random.uniform(70, 900)
        levels = tuple(
            Action(
                f"level-{level}",
                ageing + (best - ageing) * (level / actions) ** 0.8,
                cost * (level / actions) ** 1.5,
                cost / 90 * level / actions,
            )
            for level in range(1, actions + 1)
        )
        kinds.append(
            Kind(f"kind-{number}", ageing, cost * random.uniform(2, 9), random.uniform(1, 7), levels)
        )

    count, per_network = max(items // 5, 1), max(items_per_network // 5, 1)
    network, place = np.divmod(np.arange(count), per_network)
    parent = (random.random(count) * place).astype(int)
    sections = Sections(
        [f"N{number}" for number in network.tolist()],
        [f"S{number}" for number in place.tolist()],
        [f"S{above}" if own else "" for above, own in zip(parent.tolist(), place.tolist(), strict=True)],
        random.integers(20, 900, count).astype(float),
        random.uniform(0, 0.01, count),
        np.full(count, 2.0),
    )
    kind = random.integers(len(kinds), size=items)
    quantity = np.where(kind < 2, random.uniform(0.2, 3, items).round(2), 1.0)
    rate = random.uniform(0.005, 0.02, len(kinds))[kind] * quantity * random.lognormal(0, 0.5, items)
    names = [f"I{number}" for number in range(items)]
    return Problem(
        sections, tuple(kinds), Items(names, random.integers(count, size=items), kind, quantity, rate), years
    )
