"""Reads the attribute tables of an Esri file geodatabase, in a folder or a zip file."""

import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

import pandas as pd

from assetmaint.messages import Message, Refused
from assetmaint.network.readers.model import optional_library

# A large distributor has millions of customers, who are counted and not kept.
ROWS_AT_A_TIME = 500_000


def geodatabase_address(path: Path) -> str | None:
    """Where GDAL finds the geodatabase at this path, or None if there is none."""
    if path.is_dir():
        return str(path.resolve()) if any(path.glob("*.gdbtable")) else None
    try:
        with zipfile.ZipFile(path) as archive:
            table = next((name for name in archive.namelist() if name.endswith(".gdbtable")), None)
    except (OSError, zipfile.BadZipFile):
        return None
    if table is None:
        return None
    return f"/vsizip/{{{path.resolve()}}}/{PurePosixPath(table).parent}".removesuffix("/.")


class Geodatabase:
    def __init__(self, path: Path) -> None:
        self.name = path.name
        address = geodatabase_address(path)
        if address is None:
            raise Refused(Message("{file} is not a geodatabase (.gdb) or a zip file of one.", file=self.name))
        self._library = optional_library("pyogrio", "bdgd", "pyogrio")
        self._errors = (self._library.errors.DataSourceError, self._library.errors.DataLayerError)
        self._address = address
        try:
            self._layers = {name.upper(): name for name, _geometry in self._library.list_layers(address)}
        except self._errors as error:
            raise self._unreadable(error) from error

    def read(self, layer: str, columns: Sequence[str], required: bool = True) -> pd.DataFrame:
        return pd.concat(self.parts(layer, columns, required), ignore_index=True)

    def parts(self, layer: str, columns: Sequence[str], required: bool = True) -> Iterator[pd.DataFrame]:
        """Every value as trimmed text. A layer that is not required and not there has no rows."""
        name = self._layers.get(layer.upper()) or self._layers.get(layer.upper().removesuffix("_TAB"))
        if name is None:
            if required:
                raise Refused(
                    Message("{file} is not a BDGD: it has no layer {layer}.", file=self.name, layer=layer)
                )
            yield pd.DataFrame(columns=list(columns), dtype=str)
            return
        start = 0
        while True:
            part = self._part(name, columns, start)
            yield part
            if len(part) < ROWS_AT_A_TIME:
                return
            start += ROWS_AT_A_TIME

    def _part(self, layer: str, columns: Sequence[str], start: int) -> pd.DataFrame:
        try:
            meta, _ids, _shapes, values = self._library.raw.read(
                self._address,
                layer=layer,
                columns=list(columns),
                read_geometry=False,
                skip_features=start,
                max_features=ROWS_AT_A_TIME,
            )
        except self._errors as error:
            raise self._unreadable(error) from error
        found = dict(zip(meta["fields"], values, strict=True))
        if missing := [column for column in columns if column not in found]:
            raise Refused(
                Message(
                    "{file}: layer {layer} has no column {column}.",
                    file=self.name,
                    layer=layer,
                    column=missing[0],
                )
            )
        return pd.DataFrame({column: _text(pd.Series(found[column])) for column in columns})

    def _unreadable(self, error: Exception) -> Refused:
        return Refused(
            Message("{file} cannot be read as a geodatabase: {cause}", file=self.name, cause=error)
        )


def _text(values: pd.Series) -> pd.Series:
    text = values.astype(object).where(values.notna(), "").astype(str).str.strip()
    # A column of whole numbers with an empty cell arrives as floats.
    return text.str.removesuffix(".0") if values.dtype.kind == "f" else text
