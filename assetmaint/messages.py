"""Sentences made away from a page and shown later in the reader's language. Free of Django."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

NAMES_SHOWN = 8


class Message:
    """An English `str.format` template with its values.

    The template is also the key of its translation, so write it as a literal:
    `Message("Only {count} failures.", count=3)`. Values are text, numbers or other messages.
    """

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return self.template.format(**self.values) if self.values else self.template

    def __repr__(self) -> str:
        return f"Message({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.template)

    def to_json(self) -> dict[str, Any]:
        return {"template": self.template, "values": {k: _plain(v) for k, v in self.values.items()}}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        values = {k: cls.from_json(v) if isinstance(v, dict) else v for k, v in stored["values"].items()}
        return cls(stored["template"], **values)


class Refused(Exception):
    """An expected refusal, such as bad input: shown as its message, never as a traceback."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def some(names: Sequence[str]) -> str:
    """The first few names, for a message that also gives their count."""
    return ", ".join(names[:NAMES_SHOWN]) + ("…" if len(names) > NAMES_SHOWN else "")


def _plain(value: Any) -> Any:
    if isinstance(value, Message):
        return value.to_json()
    if hasattr(value, "item"):  # a NumPy scalar
        return value.item()
    return value if value is None or isinstance(value, str | int | float) else str(value)
