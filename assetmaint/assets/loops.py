"""Loops among records that name a parent: equipment, and sections."""

from collections.abc import Mapping


def find_loops(parents: Mapping[str, str | None]) -> list[list[str]]:
    """Every loop in a map from a name to its parent's, in linear time."""
    loops = []
    settled: set[str] = set()
    for start in parents:
        path: dict[str, int] = {}
        name: str | None = start
        while name is not None and name in parents and name not in settled and name not in path:
            path[name] = len(path)
            name = parents[name]
        if name is not None and name in path:
            loops.append(list(path)[path[name] :])
        settled.update(path)
    return loops
