"""Notes that records changed, so that a report can say whether it is out of date."""

from typing import Any

from django.db import models, transaction
from django.db.models.signals import post_delete, post_save

from assetmaint.jobs.models import DataVersion


def mark_changed(*topics: str) -> None:
    DataVersion.objects.bulk_create(DataVersion(topic=topic) for topic in topics)


def watch(topic: str, *watched: type[models.Model]) -> None:
    """Mark the topic on each `save` and `delete`. Bulk writes must call `mark_changed` themselves."""

    def note(raw: bool = False, **_: Any) -> None:
        if not raw:
            mark_changed(topic)

    for model in watched:
        for signal in (post_save, post_delete):
            signal.connect(note, sender=model, weak=False, dispatch_uid=f"changed-{topic}")


@transaction.atomic
def compact() -> None:
    """Replace each topic's rows by one with their sum."""
    rows = list(DataVersion.objects.select_for_update().values_list("id", "topic", "changes"))
    totals: dict[str, int] = {}
    for _, topic, changes in rows:
        totals[topic] = totals.get(topic, 0) + changes
    # By id, not by range: a row with a lower id may be committed meanwhile.
    for start in range(0, len(rows), 900):
        DataVersion.objects.filter(id__in=[row[0] for row in rows[start : start + 900]]).delete()
    DataVersion.objects.bulk_create(DataVersion(topic=t, changes=total) for t, total in totals.items())
