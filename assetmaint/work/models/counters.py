"""The numbers given to requests and orders that come without one."""

from django.db import models, transaction
from django.db.models import F


class Counter(models.Model):
    """The last number given under a prefix. Its row lock keeps two people from getting the same one."""

    prefix = models.CharField(max_length=10, primary_key=True)
    last = models.PositiveBigIntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.prefix}{self.last:06}"


@transaction.atomic
def next_numbers(model: type[models.Model], prefix: str, count: int) -> list[str]:
    """Unused numbers such as WO-000042, passing over those that an import has taken."""
    Counter.objects.get_or_create(prefix=prefix)
    counter = Counter.objects.filter(prefix=prefix)
    counter.update(last=F("last"))
    last = counter.get().last
    numbers: list[str] = []
    while len(numbers) < count:
        batch = {f"{prefix}{n:06}": n for n in range(last + 1, last + 201)}
        taken = set(model._base_manager.filter(number__in=batch).values_list("number", flat=True))
        free = [number for number in batch if number not in taken][: count - len(numbers)]
        numbers += free
        last = batch[free[-1]] if free else last + len(batch)
    counter.update(last=last)
    return numbers
