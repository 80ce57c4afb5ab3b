"""What an import did, or would do."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from assetmaint.messages import Message
from assetmaint.tables import Problem, Table, write_file

SAMPLES = 20


@dataclass(frozen=True)
class Change:
    key: str
    column: str
    old: str
    new: str


@dataclass
class TableReport:
    table: str
    source: str
    rows: int = 0
    created: int = 0
    changed: int = 0
    unchanged: int = 0
    refused: int = 0
    unknown_columns: list[str] = field(default_factory=list)
    new_keys: list[str] = field(default_factory=list)  # the first few
    changes: list[Change] = field(default_factory=list)  # the first few


@dataclass
class ImportReport:
    dry_run: bool = False
    tables: list[TableReport] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    also_created: dict[str, int] = field(default_factory=dict)  # records made because a row names them
    broken_links: dict[str, int] = field(default_factory=dict)  # among all stored records
    with_refused_rows: list[Table] = field(default_factory=list, repr=False, compare=False)

    def wrote(self, *names: str) -> bool:
        written = {table.table for table in self.tables if table.created or table.changed}
        return not written.union(self.also_created).isdisjoint(names)

    def to_json(self) -> dict[str, Any]:
        return {
            "dry_run": self.dry_run,
            "tables": [asdict(table) for table in self.tables],
            "problems": [problem.to_json() for problem in self.problems],
            "notes": [note.to_json() for note in self.notes],
            "also_created": self.also_created,
            "broken_links": self.broken_links,
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(
            dry_run=stored["dry_run"],
            tables=[
                TableReport(**{**table, "changes": [Change(**change) for change in table["changes"]]})
                for table in stored["tables"]
            ],
            problems=[Problem.from_json(problem) for problem in stored["problems"]],
            notes=[Message.from_json(note) for note in stored["notes"]],
            also_created=stored["also_created"],
            broken_links=stored["broken_links"],
        )

    @property
    def refused_suffix(self) -> str:
        """The form that keeps the refused rows as they were typed."""
        tables = self.with_refused_rows
        return ".csv" if len(tables) == 1 and tables[0].sheet.separator else ".xlsx"

    def write_refused(self, path: str | Path) -> None:
        """The refused rows under their own headers, to mend and load with the same options."""
        sheets: dict[str, Any] = {}
        for table in self.with_refused_rows:
            name = table.format.name
            sheets[f"{name} {len(sheets) + 1}" if name in sheets else name] = table.refused_rows()
        # With commas between the cells, 1.234 would be read as a decimal whatever it was before.
        separators = {table.sheet.separator or ";" for table in self.with_refused_rows}
        write_file(path, sheets, separators.pop() if len(separators) == 1 else ";")
