"""Reads life data from CSV, TSV and XLSX files: bytes → grid → table → layout → `LifeData`."""

from warranty.data.files.options import ReadOptions
from warranty.data.files.reader import MAX_UNPACKED_BYTES, read_life_data
from warranty.data.files.refusal import FileRefused
from warranty.data.files.result import LifeDataFile

__all__ = ["MAX_UNPACKED_BYTES", "FileRefused", "LifeDataFile", "ReadOptions", "read_life_data"]
