"""What makes a network unusable, said by name. Free of Django: forms, imports and the API share it."""

from collections.abc import Iterable, Mapping

from assetmaint.assets.loops import find_loops
from assetmaint.messages import Message, Refused

NAMES_SHOWN = 12


def tree_problems(network: str, parents: Mapping[str, str | None]) -> list[tuple[str, Message]]:
    """The missing parents and loops among one network's sections, each with the section at fault.

    `parents` maps each section's name to its parent's, which is empty at a feeder's head.
    """
    problems = [
        (
            section,
            Message(
                "Section {section} of network {network} names the parent {parent}, which is missing.",
                section=section,
                network=network,
                parent=parent,
            ),
        )
        for section, parent in parents.items()
        if parent and parent not in parents
    ]
    for loop in find_loops(parents):
        shown = [*loop, loop[0]] if len(loop) <= NAMES_SHOWN else [*loop[:NAMES_SHOWN], "…"]
        message = Message(
            "The sections of network {network} form a loop: {loop}.", network=network, loop=" → ".join(shown)
        )
        problems.append((loop[0], message))
    return problems


def rate_problems(rates: Mapping[str, float | None]) -> list[Message]:
    """The negative failure rates in a map from a section's, kind's or item's name to its rate."""
    return [
        Message("The failure rate of {name} is {rate}, but a rate cannot be negative.", name=name, rate=rate)
        for name, rate in rates.items()
        if rate is not None and rate < 0
    ]


def customer_problems(customers: Mapping[str, float]) -> list[Message]:
    """The groups with nobody to interrupt, in a map from a group's name to its sections' customers."""
    return [
        Message("Group {group} has no customers, so its FEC and DEC cannot be computed.", group=group)
        for group, total in customers.items()
        if total <= 0
    ]


def refuse_first(problems: Iterable[Message]) -> None:
    for problem in problems:
        raise Refused(problem)
