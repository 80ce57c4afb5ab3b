"""What a plan changes from the approved one, in the years that both cover."""

from typing import NamedTuple

from planning.models import Approval
from planning.packing import Schedule, unpack


class Change(NamedTuple):
    """`approved` or `planned` is empty where that plan leaves the item alone."""

    year: int
    network: str
    item: str
    approved: str
    planned: str


def changes_from(approval: Approval, schedule: Schedule, calendar: range) -> list[Change]:
    approved = unpack(approval.data).schedule()
    shared = set(calendar) & set(approval.calendar)
    return sorted(
        Change(key[2], key[0], key[1], approved.get(key, ""), schedule.get(key, ""))
        for key in approved.keys() | schedule.keys()
        if key[2] in shared and approved.get(key) != schedule.get(key)
    )
