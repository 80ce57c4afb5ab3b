"""Mappings: how another system's headers and codes become ours."""

import json
import tomllib
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NoReturn, Self

from assetmaint.messages import Message, Refused

from .decoding import decode
from .limits import check_file_size
from .words import as_text, folded

DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = ("point", "comma")
SETTINGS = ("encoding", "separator", "decimal", "date_order", "time_zone", "sheet", "header_row")
IGNORED = {"ignore": True}
_READY = Path(__file__).with_name("mappings")
_TOP_LEVEL: dict[str, type] = {
    **dict.fromkeys((*SETTINGS, "title", "extends", "new_family"), str),
    "header_row": int,
    "create_missing": bool,
    "tables": dict,
}
_TABLE_LEVEL: dict[str, type] = {"sheets": list, "columns": dict, "values": dict, "skip": dict}


@dataclass(frozen=True)
class TableMapping:
    sheets: list[str] = field(default_factory=list)
    columns: dict[str, Any] = field(default_factory=dict)
    values: dict[str, dict[str, Any]] = field(default_factory=dict)
    skip: dict[str, list[Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Mapping:
    """A checked mapping document."""

    document: dict[str, Any]

    @classmethod
    def from_dict(cls, document: Any) -> Self:
        _check_keys(document, _TOP_LEVEL, "")
        for name, allowed in (("date_order", DATE_ORDERS), ("decimal", DECIMAL_MARKS)):
            if document.get(name) and document[name] not in allowed:
                _refuse_entry(name, allowed)
        for name, table in (document.get("tables") or {}).items():
            _check_table(table, f"tables.{name}.")
        document = deepcopy(document)
        if base := document.pop("extends", None):
            ready = ready_mappings()
            if base not in ready:
                _refuse_entry("extends", ready)
            document = _extended(document, ready[base].document)
        return cls(document)

    def to_dict(self) -> dict[str, Any]:
        return deepcopy(self.document)

    @property
    def title(self) -> str:
        return self.document.get("title") or ""

    @property
    def settings(self) -> dict[str, Any]:
        return {name: self.document[name] for name in SETTINGS if self.document.get(name)}

    @property
    def tables(self) -> dict[str, TableMapping]:
        return {
            name: TableMapping(**{part: value for part, value in table.items() if value})
            for name, table in (self.document.get("tables") or {}).items()
        }


def ready_mappings() -> dict[str, Mapping]:
    return {path.stem: _read(path) for path in sorted(_READY.glob("*.toml"))}


def load_mapping(name_or_path: str | Path) -> Mapping:
    if Path(name_or_path).is_file():
        return _read(Path(name_or_path))
    ready = ready_mappings()
    if str(name_or_path) not in ready:
        raise Refused(
            Message(
                "There is no mapping {name}. Give the path of a mapping file, or one of: {ready}.",
                name=str(name_or_path),
                ready=", ".join(ready),
            )
        )
    return ready[str(name_or_path)]


def matching_patterns(cells: Iterable[Any], patterns: Iterable[Any]) -> list[Any]:
    """For each cell the pattern that it equals, else the first whose `*` and `?` fit it, else None."""
    spelled = {as_text(pattern).casefold(): pattern for pattern in patterns}
    wild = [(text.replace("[", "[[]"), p) for text, p in spelled.items() if "*" in text or "?" in text]

    def match(text: str) -> Any:
        if text in spelled:
            return spelled[text]
        return next((pattern for form, pattern in wild if text and fnmatchcase(text, form)), None)

    return [match(as_text(cell).casefold()) for cell in cells]


def _extended(own: Any, base: Any, entry: tuple[str, ...] = ()) -> Any:
    """Own entries come first and win. The source of a column is replaced whole."""
    if not (isinstance(own, dict) and isinstance(base, dict)) or entry[2:-1] == ("columns",):
        return own
    merged = {name: _extended(value, base.get(name), (*entry, name)) for name, value in own.items()}
    return merged | {name: value for name, value in base.items() if name not in own}


def _read(path: Path) -> Mapping:
    try:
        check_file_size(path.name, path.stat().st_size)
        text = decode(path.read_bytes(), path.name, None, [])
        document = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except (OSError, ValueError) as error:
        raise Refused(
            Message("The mapping {name} is not valid TOML or JSON: {error}", name=path.name, error=str(error))
        ) from None
    return Mapping.from_dict(document)


def _check_keys(entries: Any, allowed: dict[str, type], place: str) -> None:
    if not isinstance(entries, dict):
        _refuse_entry(place.rstrip(".") or "tables", allowed)
    for name, value in entries.items():
        if name not in allowed:
            _refuse_entry(f"{place}{name}", allowed)
        if value is not None and not isinstance(value, allowed[name]):
            _refuse_entry(f"{place}{name}", [_EXAMPLES[allowed[name]]])


_EXAMPLES = {str: '"…"', int: "1, 2, …", bool: "true, false", list: '["…", "…"]', dict: "{… = …}"}
_SOURCE_FORMS = ('"…"', '["…", "…"]', "date + time", "sum", "join", "constant", "fingerprint", "ignore")


def _check_table(table: Any, place: str) -> None:
    _check_keys(table, _TABLE_LEVEL, place)
    if not all(isinstance(name, str) and folded(name) for name in table.get("sheets") or ()):
        _refuse_entry(f"{place}sheets", [_EXAMPLES[list]])
    for name, source in (table.get("columns") or {}).items():
        if not (_is_source(source) or _is_whole_column(source)):
            _refuse_entry(f"{place}columns.{name}", _SOURCE_FORMS)
    for name, values in (table.get("values") or {}).items():
        if not isinstance(values, dict) or not all(map(_is_value, values.values())):
            _refuse_entry(f"{place}values.{name}", [_EXAMPLES[dict]])
    for name, patterns in (table.get("skip") or {}).items():
        if not isinstance(patterns, list) or not all(map(_is_value, patterns)):
            _refuse_entry(f"{place}skip.{name}", [_EXAMPLES[list]])


def _is_value(value: Any) -> bool:
    return isinstance(value, str | int | float)


def _is_source(source: Any) -> bool:
    match source:
        case str():
            return True
        case [_, *_]:
            return all(map(_is_source, source))
        case {"date": day, "time": clock, **rest}:
            return not rest and _are_headers(day) and _are_headers(clock)
        case {"sum": [_, *_] as parts, **rest} | {"join": [_, *_] as parts, **rest}:
            return not rest and all(map(_are_headers, parts))
        case {"constant": value, **rest}:
            return not rest and _is_value(value)
    return False


def _are_headers(source: Any) -> bool:
    return isinstance(source, str) or (isinstance(source, list) and all(isinstance(s, str) for s in source))


def _is_whole_column(source: Any) -> bool:
    match source:
        case {"ignore": True, **rest} | {"fingerprint": str(), **rest} if not rest:
            return True
        case {"fingerprint": str(), "of": [_, *_] as names, **rest}:
            return not rest and _are_headers(names)
    return False


def _refuse_entry(entry: str, expected: Iterable[str]) -> NoReturn:
    raise Refused(
        Message(
            "The mapping's entry {entry} is not understood. Expected: {expected}.",
            entry=entry,
            expected=", ".join(expected),
        )
    )
