"""Reads life data from CSV, TSV and XLSX files: bytes → grid → table → mapping → `LifeData`."""

from warranty.files.errors import FileRefused
from warranty.files.options import ReadOptions
from warranty.files.reader import MAX_UNPACKED_BYTES, read_life_data
from warranty.files.result import LifeDataFile

__all__ = ["MAX_UNPACKED_BYTES", "FileRefused", "LifeDataFile", "ReadOptions", "read_life_data"]
