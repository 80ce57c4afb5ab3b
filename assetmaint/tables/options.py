"""What a user can say about a file where the file does not say it, and the flags for that."""

from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from assetmaint.messages import Message, Refused

from .mapping import DATE_ORDERS, DECIMAL_MARKS, SETTINGS, Mapping, load_mapping

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "pipe": "|", "space": " "}


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    time_zone: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    mapping: Mapping | None = None

    def settled(self) -> Self:
        """These options, with the mapping's settings wherever they are silent."""
        given = self.mapping.settings if self.mapping else {}
        return replace(self, **{name: value for name, value in given.items() if not getattr(self, name)})

    @property
    def zone(self) -> ZoneInfo:
        try:
            return ZoneInfo(self.time_zone or "UTC")
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise Refused(
                Message('"{zone}" is not a time zone such as America/Sao_Paulo.', zone=self.time_zone)
            ) from None

    @property
    def separator_character(self) -> str | None:
        character = _SEPARATOR_NAMES.get(self.separator or "", self.separator)
        if character and (len(character) != 1 or character in '"\r\n'):
            raise Refused(Message("The separator must be one character, or the word tab."))
        return character


def add_reading_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading files", "Needed only where a file leaves it open.")
    group.add_argument("--mapping", metavar="M", help="a mapping file, or sap-pm, sap-pm-pt or maximo")
    group.add_argument("--date-order", choices=DATE_ORDERS, help="dmy reads 01/02/2024 as 1 February")
    group.add_argument(
        "--decimal",
        type=lambda mark: {".": "point", ",": "comma"}.get(mark, mark),
        choices=DECIMAL_MARKS,
        help="the decimal mark: comma reads 1.234 as a thousand and more",
    )
    group.add_argument("--encoding", help="of text files, such as cp850")
    group.add_argument("--separator", metavar="CHARACTER", help="between cells: one character, or tab")
    group.add_argument("--time-zone", metavar="ZONE", help="of times that state none")
    group.add_argument("--sheet", metavar="NAME", help="read only this sheet or file")
    group.add_argument("--header-row", type=int, metavar="N", help="the row that holds the column names")


def reading_options(
    arguments: dict[str, Any], find_mapping: Callable[[str], Mapping] = load_mapping
) -> ReadOptions:
    mapping = arguments.get("mapping")
    return ReadOptions(
        mapping=find_mapping(mapping) if mapping else None, **{name: arguments.get(name) for name in SETTINGS}
    )
