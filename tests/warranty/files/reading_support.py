"""Shorthand for reading a file and comparing its rows."""

import io
import math
import zipfile
from collections import Counter

import openpyxl
import pytest

from warranty.files import FileRefused, ReadOptions, read_life_data
from warranty.schema.life_data import rows_of

INF = math.inf


def read(content, **options):
    return read_life_data(content.encode() if isinstance(content, str) else content, ReadOptions(**options))


def rows(content, **options):
    """{(low, high): count}"""
    failures, suspensions, counted = rows_of(read(content, **options).data)
    found = Counter([(time, time) for time in failures] + [(time, INF) for time in suspensions])
    for low, high, count in counted:
        found[low, high] += count
    return dict(found)


def notes(content, **options):
    return " ".join(read(content, **options).notes)


def refused(content, **options):
    with pytest.raises(FileRefused) as caught:
        read(content, **options)
    return caught.value


def pointers(content, **options):
    return {error.pointer for error in refused(content, **options).errors}


def workbook(table=None, *, edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in (sheets or {"Data": table}).items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    if edit:
        edit(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def rewritten(content, part, change):
    """The workbook with one part's bytes changed, or added."""
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as new:
        parts = {name: old.read(name) for name in old.namelist()}
        changed = change(parts.get(part, b""))
        assert changed != parts.get(part)
        for name, body in (parts | {part: changed}).items():
            new.writestr(name, body)
    return saved.getvalue()
