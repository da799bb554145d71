"""Reads sales, claims and life data from CSV, TSV and XLSX files: bytes → grid → table → roles → reshape → ledger."""

from warranty.files.errors import FileRefused
from warranty.files.options import ReadOptions
from warranty.files.reader import MAX_UNPACKED_BYTES, FileLimits, read_ledger, read_life_data
from warranty.files.result import LedgerFile, LifeDataFile

__all__ = [
    "MAX_UNPACKED_BYTES",
    "FileLimits",
    "FileRefused",
    "LedgerFile",
    "LifeDataFile",
    "ReadOptions",
    "read_ledger",
    "read_life_data",
]
