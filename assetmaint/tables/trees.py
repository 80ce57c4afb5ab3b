"""Checks a table whose rows name a parent row."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from assetmaint.messages import Message

from .problems import DEPENDS_ON_REFUSED

Parents = Mapping[str, str | None]


def tree_refusals(
    given: Parents,
    stored: Parents,
    refused_names: set[str],
    problems: Callable[[Parents], Iterable[tuple[str, Message]]],
) -> dict[str, Message]:
    """Which of the given rows to refuse, so that the others and the stored ones form whole trees.

    `problems` finds missing parents and loops, each with a name at fault.
    """
    children = defaultdict(list)
    for name, parent in given.items():
        children[parent].append(name)
    causes: dict[str, Message] = {}
    lost = [name for name in refused_names if name and name not in given]
    while True:
        while lost:
            gone = lost.pop()
            orphans = [] if gone in stored else [child for child in children[gone] if child not in causes]
            causes |= dict.fromkeys(orphans, DEPENDS_ON_REFUSED)
            lost += orphans
        tree = {**stored, **{name: parent for name, parent in given.items() if name not in causes}}
        for name, cause in problems(tree):
            if culprit := _first_change(name, tree, stored):
                causes[culprit] = cause
                lost.append(culprit)
        if not lost:  # else look again: a refused row keeps its stored parent, which may close another loop
            return causes


def _first_change(start: str, tree: Parents, stored: Parents) -> str | None:
    """Going up from a name in a loop, the first whose parent is new."""
    name: str | None = start
    for _ in tree:
        if name is None or name not in stored or stored[name] != tree[name]:
            return name
        name = tree[name]
    return None
