"""Checks that sections form radial networks, and counts the customers behind each."""

from dataclasses import dataclass

import numpy as np

from assetmaint.messages import Message, Refused
from planning.solver.problem import Floats, Ints, Sections


@dataclass(frozen=True, eq=False)
class Tree:
    """`parent` is a position, or -1 at a head. `network` is a position in `networks`."""

    networks: tuple[str, ...]
    network: Ints
    parent: Ints
    customers_interrupted: Floats


def build_tree(sections: Sections) -> Tree:
    parents = _parent_positions(sections)
    children_left = [0] * len(parents)
    for parent in parents:
        if parent >= 0:
            children_left[parent] += 1
    interrupted = np.asarray(sections.customers, dtype=float).tolist()
    ready = [section for section, count in enumerate(children_left) if not count]
    for section in ready:
        parent = parents[section]
        if parent >= 0:
            interrupted[parent] += interrupted[section]
            children_left[parent] -= 1
            if not children_left[parent]:
                ready.append(parent)
    if len(ready) < len(parents):
        raise _loop(sections, parents, next(s for s, count in enumerate(children_left) if count))
    networks = {name: position for position, name in enumerate(dict.fromkeys(sections.network))}
    network = np.array([networks[name] for name in sections.network], dtype=np.intp)
    return Tree(tuple(networks), network, np.array(parents, dtype=np.intp), np.array(interrupted))


def _parent_positions(sections: Sections) -> list[int]:
    positions: dict[tuple[str, str], int] = {}
    for position, (network, name) in enumerate(zip(sections.network, sections.name, strict=True)):
        if positions.setdefault((network, name), position) != position:
            raise Refused(
                Message("Network {network} has two sections named {section}.", network=network, section=name)
            )
    parents = []
    for network, name, parent in zip(sections.network, sections.name, sections.parent, strict=True):
        if parent and (network, parent) not in positions:
            raise Refused(
                Message(
                    "Section {section} of network {network} has the parent {parent}, "
                    "which is not a section of that network.",
                    section=name,
                    network=network,
                    parent=parent,
                )
            )
        parents.append(positions[network, parent] if parent else -1)
    return parents


def _loop(sections: Sections, parents: list[int], start: int) -> Refused:
    members = [start]
    while parents[members[-1]] != start:
        members.append(parents[members[-1]])
    names = [sections.name[member] for member in members]
    shown = names if len(names) <= 10 else [*names[:10], "…"]
    return Refused(
        Message(
            "The sections of network {network} form a loop: {loop}. A network must be radial.",
            network=sections.network[start],
            loop=" → ".join([*shown, names[0]]),
        )
    )
