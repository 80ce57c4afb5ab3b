"""Opens a file, folder, zip file or workbook, going by its content rather than its name."""

import gc
import io
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

from assetmaint.messages import Message, Refused

from . import limits
from .decoding import decode
from .delimited import read_delimited
from .options import ReadOptions
from .problems import listed
from .sheets import Sheet
from .words import folded
from .workbooks import read_web_page, read_workbook

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".zip")
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MARKUP = re.compile(r"\s*<(!doctype|html|table|meta|head|\?xml)\b", re.IGNORECASE)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes a list for every row and no cycles, so looking for cycles would only slow it down."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def open_sheets(path: str | Path, options: ReadOptions | None = None) -> list[Sheet]:
    """Every sheet at a path, in order of name. The path `-` is standard input."""
    options = (options or ReadOptions()).settled()
    location = Path(path)
    try:
        if str(path) == "-":
            sheets = _open(sys.stdin.buffer.read(limits.MAX_FILE_BYTES + 1), "stdin", options)
        elif location.is_dir():
            files = sorted(f for f in location.iterdir() if f.is_file() and _is_table(f.name))
            limits.check_contents(str(path), len(files), sum(file.stat().st_size for file in files))
            sheets = [sheet for file in files for sheet in _open_file(file, options)]
        else:
            sheets = _open_file(location, options)
    except FileNotFoundError:
        raise Refused(Message("There is no file or folder {path}.", path=str(path))) from None
    except OSError as error:
        raise Refused(
            Message("{path} cannot be read: {error}.", path=error.filename or str(path), error=error.strerror)
        ) from None
    if not sheets:
        raise Refused(Message("{path} holds no CSV, TSV, xlsx, xls or ods table.", path=location.name or "."))
    return _only(sheets, options.sheet) if options.sheet else sheets


def _only(sheets: list[Sheet], name: str) -> list[Sheet]:
    chosen = [sheet for sheet in sheets if sheet.source == name or folded(sheet.name) == folded(name)]
    if not chosen:
        raise Refused(
            Message(
                "There is no sheet {name}. The sheets are: {sheets}.",
                name=name,
                sheets=listed((sheet.name for sheet in sheets), 30),
            )
        )
    return chosen


def _is_table(name: str) -> bool:
    path = PurePosixPath(name.replace("\\", "/"))
    litter = "__MACOSX" in path.parts or path.name.startswith((".", "~$"))
    return not litter and path.suffix.lower() in SUFFIXES


def _open_file(path: Path, options: ReadOptions) -> list[Sheet]:
    name = path.name.encode(errors="replace").decode()
    limits.check_file_size(name, path.stat().st_size)
    with path.open("rb") as file:  # a pipe has no size to check beforehand
        data = file.read() if path.is_file() else file.read(limits.MAX_FILE_BYTES + 1)
    return _open(data, name, options)


def _open(data: bytes, source: str, options: ReadOptions, unpacked: list[int] | None = None) -> list[Sheet]:
    """`unpacked` holds the sizes unpacked so far, when this file came out of a zip file."""
    limits.check_file_size(source, len(data))
    name = PurePosixPath(source.replace("\\", "/")).stem
    if data.startswith(_ZIP):
        return _open_zip(data, name, source, options, unpacked)
    if data.startswith(_OLD_WORKBOOK):
        return read_workbook(data, name, source, options.sheet)
    notes: list[Message] = []
    text = decode(data, source, options.encoding, notes)
    if _MARKUP.match(text):
        return [read_web_page(text, name, source, notes)]
    return [read_delimited(text, name, source, options.separator_character, notes)]


def _open_zip(
    data: bytes, name: str, source: str, options: ReadOptions, unpacked: list[int] | None
) -> list[Sheet]:
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            is_workbook = bool(_WORKBOOK_PARTS.intersection(archive.namelist()))
            members = [m for m in archive.infolist() if is_workbook or _is_table(m.filename)]
            sizes = unpacked if unpacked is not None else []
            sizes.append(sum(member.file_size for member in members))
            limits.check_contents(source, 1 if is_workbook else len(members), sum(sizes))
            if is_workbook:
                return read_workbook(data, name, source, options.sheet)
            if unpacked is not None:
                raise Refused(Message("{source} is a zip file inside another. Unpack it.", source=source))
            members.sort(key=lambda member: member.filename)
            return [s for m in members for s in _open(archive.read(m), m.filename, options, sizes)]
    except (BadZipFile, RuntimeError, EOFError, ValueError, OSError, zlib.error) as error:
        raise Refused(
            Message(
                "{source} cannot be unpacked. It may be damaged or have a password: {error}",
                source=source,
                error=str(error),
            )
        ) from None
