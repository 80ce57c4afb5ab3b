"""Cuts a feeder's graph into sections at its protective devices."""

from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Branch(NamedTuple):
    """A closed line, switch or transformer. Either node may be the one nearer the source."""

    name: str
    one_end: str
    other_end: str
    device: str = ""  # the name of the section that starts here, if one does


@dataclass
class Tracing:
    """Branches are known by their positions in the list that was traced."""

    parents: dict[str, str]  # by section, parents first; empty at the head
    section_of_node: dict[str, str]
    section_of_branch: dict[int, str] = field(default_factory=dict)
    loops: list[str] = field(default_factory=list)
    unreachable: list[str] = field(default_factory=list)


def trace(head: str, source: str, branches: Sequence[Branch]) -> Tracing:
    """Walk out from the source. A branch that closes a loop is noted and treated as open at its far end.

    Branches between the same two nodes, such as the phases of a regulator bank, are no loop unless a
    plain one bypasses a device.
    """
    joins: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for position, branch in enumerate(branches):
        for near, far in {(branch.one_end, branch.other_end), (branch.other_end, branch.one_end)}:
            joins[near][far].append(position)

    tracing = Tracing(parents={head: ""}, section_of_node={source: head})
    uses = Counter([head])
    waiting = deque([source])
    while waiting:
        node = waiting.popleft()
        for far, positions in joins[node].items():
            if positions[0] in tracing.section_of_branch:
                continue
            section = tracing.section_of_node[node]
            devices = [branches[position].device for position in positions]
            if far in tracing.section_of_node:
                tracing.loops += [branches[positions[0]].name] if far != node else []
            else:
                if all(devices):
                    uses[devices[0]] += 1
                    name = devices[0] if uses[devices[0]] == 1 else f"{devices[0]} ({uses[devices[0]]})"
                    tracing.parents[name], section = section, name
                elif any(devices):
                    tracing.loops.append(branches[positions[devices.index("")]].name)
                tracing.section_of_node[far] = section
                waiting.append(far)
            tracing.section_of_branch.update(dict.fromkeys(positions, section))
    tracing.unreachable = [
        b.name for place, b in enumerate(branches) if place not in tracing.section_of_branch
    ]
    return tracing
