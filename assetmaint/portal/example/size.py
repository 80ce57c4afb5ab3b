"""How large an example to make."""

from dataclasses import dataclass

from assetmaint.messages import Message, Refused

FEWEST_ITEMS = 10


@dataclass(frozen=True)
class Size:
    """`records` is a multiple of the CELPE study's equipment, requests and orders."""

    records: float = 1.0
    groups: int = 3
    feeders_per_group: int = 4
    items_per_feeder: int = 100

    def __post_init__(self) -> None:
        if not 0.001 <= self.records <= 100:
            raise Refused(Message("The records must be from 0.001 to 100 times those of the CELPE study."))
        if self.groups < 1 or self.feeders_per_group < 1 or self.items_per_feeder < FEWEST_ITEMS:
            raise Refused(
                Message("An example needs a group, a feeder and {count} items on it.", count=FEWEST_ITEMS)
            )


CELPE = Size()
SMALL = Size(records=0.05, groups=2, feeders_per_group=2, items_per_feeder=20)
