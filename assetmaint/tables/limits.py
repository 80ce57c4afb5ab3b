"""Sizes past which input is refused at once, before it can exhaust memory."""

from assetmaint.messages import Message, Refused

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 500 * MEGABYTE
MAX_UNPACKED_BYTES = 1_000 * MEGABYTE
MAX_FILES = 1_000
MAX_ROWS = 5_000_000
MAX_CELLS = 100_000_000


def check_file_size(source: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise Refused(
            Message(
                "{source} is larger than the limit of {limit} MB. Split it into several files.",
                source=source,
                limit=MAX_FILE_BYTES // MEGABYTE,
            )
        )


def check_contents(source: str, files: int, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise Refused(
            Message(
                "The contents of {source} are larger than the limit of {limit} MB. Load them in parts.",
                source=source,
                limit=MAX_UNPACKED_BYTES // MEGABYTE,
            )
        )
    if files > MAX_FILES:
        raise Refused(
            Message("{source} holds more than the limit of {limit} files.", source=source, limit=MAX_FILES)
        )


def check_shape(source: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise Refused(
            Message(
                "{source} has more than the limit of {limit:,} rows. Split it into several files.",
                source=source,
                limit=MAX_ROWS,
            )
        )
    if rows * columns > MAX_CELLS:
        raise Refused(
            Message(
                "{source} spans {rows:,} rows by {columns:,} columns, more than the limit of {limit:,} "
                "cells. Delete stray cells far from the table, or split it.",
                source=source,
                rows=rows,
                columns=columns,
                limit=MAX_CELLS,
            )
        )
