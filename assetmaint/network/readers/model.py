"""What every reader returns, and the starter figures that make a first plan possible."""

from dataclasses import dataclass, field
from importlib import import_module
from types import ModuleType
from typing import Any

import pandas as pd

from assetmaint.messages import Message, Refused, some
from assetmaint.network.readers.tracing import Tracing

# Assumptions of a plausible size, for the user to replace. A line's figures are for one km.
STARTER_KINDS: dict[str, dict[str, float]] = {
    "line": {"failure_rate": 0.065, "ageing": 1.15, "corrective_cost": 1000, "repair_hours": 4},
    "transformer": {"failure_rate": 0.015, "ageing": 1.1, "corrective_cost": 5000, "repair_hours": 8},
}
STARTER_ACTIONS: dict[str, list[dict[str, Any]]] = {
    "line": [
        {"action": "service", "multiplier": 1.0, "cost": 150, "crew_hours": 2.5},
        {"action": "overhaul", "multiplier": 0.8, "cost": 450, "crew_hours": 5},
    ],
    "transformer": [
        {"action": "service", "multiplier": 1.0, "cost": 200, "crew_hours": 4},
        {"action": "overhaul", "multiplier": 0.8, "cost": 600, "crew_hours": 7},
    ],
}


@dataclass
class NetworkModel:
    """Rows of the input tables, and what the user should know about them."""

    networks: list[dict[str, Any]] = field(default_factory=list)
    sections: list[dict[str, Any]] = field(default_factory=list)
    items: list[dict[str, Any]] = field(default_factory=list)
    kinds: list[dict[str, Any]] = field(default_factory=list)
    actions: list[dict[str, Any]] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    def add_starter_kind(self, name: str, like: str, **known: float) -> None:
        if all(kind["kind"] != name for kind in self.kinds):
            self.kinds.append({"kind": name, **STARTER_KINDS[like], **known, "assumed": "yes"})
            self.actions += [{"kind": name, **action} for action in STARTER_ACTIONS[like]]

    def leave_out_kinds(self, names: set[str]) -> None:
        self.kinds = [kind for kind in self.kinds if kind["kind"] not in names]
        self.actions = [action for action in self.actions if action["kind"] not in names]

    def note_faults(self, network: str, tracing: Tracing, lost_customers: int) -> None:
        if tracing.loops:
            self.notes.append(
                Message(
                    "{network} is not radial. These branches close loops and are treated as open: "
                    "{names} ({count:,} in all).",
                    network=network,
                    names=some(tracing.loops),
                    count=len(tracing.loops),
                )
            )
        if tracing.unreachable:
            self.notes.append(
                Message(
                    "{network} has branches that no closed path reaches, which are left out: "
                    "{names} ({count:,} in all).",
                    network=network,
                    names=some(tracing.unreachable),
                    count=len(tracing.unreachable),
                )
            )
        if lost_customers:
            self.notes.append(
                Message(
                    "{network} has customers that no closed path reaches, who are left out: {count:,}.",
                    network=network,
                    count=lost_customers,
                )
            )

    def tables(self) -> dict[str, pd.DataFrame]:
        names = ("networks", "sections", "kinds", "actions", "items")
        return {name: pd.DataFrame(rows) for name in names if (rows := getattr(self, name))}

    def all_notes(self) -> list[Message]:
        assumed = Message(
            "These kinds and their actions hold starter figures, which are assumptions: {names}. "
            "Replace them with your own before you spend money on a plan.",
            names=some([kind["kind"] for kind in self.kinds]),
        )
        return self.notes + ([assumed] if self.kinds else [])


def optional_library(module: str, extra: str, package: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise Refused(
            Message(
                "Reading this network model needs the {extra} extra, which is not installed. "
                "Install it with: pip install {package}",
                extra=extra,
                package=package,
            )
        ) from error
