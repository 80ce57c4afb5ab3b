"""A digest of a step's inputs that is the same in every process."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping, Set
from datetime import date, time, timedelta
from decimal import Decimal
from enum import Enum
from functools import cache
from importlib.metadata import version
from typing import Any

from django.db.models import Model, QuerySet

from assetmaint.messages import Message

PLAIN = (str, bytes, int, float, type(None), Decimal, date, time, timedelta, Enum)


def digest(*inputs: Any) -> str:
    """It includes the product's version, since a new release may compute differently."""
    total = hashlib.sha256(_release())
    for part in _parts(inputs):
        total.update(b"%d:" % len(part))
        total.update(part)
    return total.hexdigest()


@cache
def _release() -> bytes:
    return version("assetmaint").encode()


def _parts(value: Any) -> Iterator[bytes]:
    if isinstance(value, PLAIN):
        yield repr(value).encode()
    elif isinstance(value, list | tuple | range | QuerySet):
        if all(isinstance(item, PLAIN) for item in value):
            yield repr(list(value)).encode()
        else:
            yield b"list %d" % len(value)
            for item in value:
                yield from _parts(item)
    elif isinstance(value, Mapping):
        yield b"mapping"
        yield from _parts(sorted(value.items(), key=lambda pair: repr(pair[0])))
    elif isinstance(value, Set):
        yield from _parts(sorted(value, key=repr))
    else:
        yield type(value).__name__.encode()
        yield from _parts(_contents(value))


def _contents(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, Model):
        return [getattr(value, field.attname) for field in value._meta.concrete_fields]
    if isinstance(value, Message):
        return value.to_json()
    if hasattr(value, "columns"):  # a pandas frame
        return [(name, column.to_numpy()) for name, column in value.items()]
    if hasattr(value, "to_numpy"):
        return value.to_numpy()
    if hasattr(value, "dtype"):  # an array of objects holds addresses, not values
        data = value.tolist() if value.dtype.hasobject else hashlib.sha256(value.tobytes()).digest()
        return [str(value.dtype), value.shape, data]
    if type(value).__name__ == "NAType":
        return None
    raise TypeError(f"A {type(value).__name__} cannot be fingerprinted.")
