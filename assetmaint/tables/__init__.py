"""Reads and writes users' tables. Knows no domain and needs no database."""

from .files import open_sheets
from .formats import Column, TableFormat, Type
from .mapping import Mapping, load_mapping, ready_mappings
from .options import ReadOptions, add_reading_arguments, reading_options
from .problems import Ambiguous, BadRows, Problem
from .reader import Layout, describe, read_sheets, read_table, read_tables
from .sheets import Sheet
from .table import Table
from .writer import write_csv, write_file, write_template, write_workbook

__all__ = [
    "Ambiguous",
    "BadRows",
    "Column",
    "Layout",
    "Mapping",
    "Problem",
    "ReadOptions",
    "Sheet",
    "Table",
    "TableFormat",
    "Type",
    "add_reading_arguments",
    "describe",
    "load_mapping",
    "open_sheets",
    "read_sheets",
    "read_table",
    "read_tables",
    "reading_options",
    "ready_mappings",
    "write_csv",
    "write_file",
    "write_template",
    "write_workbook",
]
