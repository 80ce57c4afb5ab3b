"""A study as the JSON document and the workbook that `plan` writes."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from assetmaint.tables import write_file
from planning.console import headlines
from planning.plans import OpenPlan, rows_of
from planning.studies import Study

ROWS_AT_A_TIME = 20_000


def json_pieces(study: Study, with_rates: bool) -> Iterator[str]:
    """One document in pieces, since a utility's work list is too long to hold as Python objects."""
    opened = study.opened
    lists = {**breakdown(opened), "work": opened.work, **({"rates": opened.rates} if with_rates else {})}
    yield json.dumps(study.summary(), indent=1, allow_nan=False).removesuffix("\n}")
    for name, frame in lists.items():
        yield f',\n "{name}": ['
        for start in range(0, len(frame), ROWS_AT_A_TIME):
            rows = frame.iloc[start : start + ROWS_AT_A_TIME].to_json(orient="records", double_precision=15)
            yield ("," if start else "") + rows[1:-1]
        yield "]"
    yield "\n}\n"


def breakdown(opened: OpenPlan) -> dict[str, pd.DataFrame]:
    frames = {"networks": opened.networks(), "sections": opened.sections()}
    return frames if opened.result.plan else {name: frame[:0] for name, frame in frames.items()}


def write_study(path: Path, study: Study) -> None:
    """A workbook, zip file or folder gets every table, and a CSV file the work list."""
    opened, summary = study.opened, study.summary()
    sheets: dict[str, Any] = {"work": _sheet(opened.work)}
    if path.suffix.lower() not in (".csv", ".tsv"):
        said = [["Note", str(note)] for note in (*study.reasons, *opened.case.notes)]
        years = pd.DataFrame(summary["do_nothing"]["years"]).set_index("year")
        years = years[["fec", "dec", "corrective_cost"]].add_suffix("_doing_nothing")
        years = years.assign(**{f"{name}_limit": values for name, values in summary["limits"].items()})
        if summary["years"]:
            years = pd.DataFrame(summary["years"]).set_index("year").join(years)
        frames = {"years": years.reset_index(), **breakdown(opened), "rates": opened.rates}
        frames |= {
            name: pd.DataFrame(summary[name]) for name in ("curve", "joint_curve") if summary.get(name)
        }
        sheets = {"summary": (["figure", "value"], [*headlines(summary), *said]), **sheets}
        sheets |= {name: _sheet(frame) for name, frame in frames.items()}
    write_file(path, sheets)


def _sheet(frame: pd.DataFrame) -> tuple[list[str], Iterator[list[Any]]]:
    chunks = (frame.iloc[start : start + ROWS_AT_A_TIME] for start in range(0, len(frame), ROWS_AT_A_TIME))
    return list(frame.columns), (list(row.values()) for chunk in chunks for row in rows_of(chunk))
