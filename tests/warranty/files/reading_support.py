"""Shorthand for reading a file and comparing its rows."""

import io
import math
import zipfile
from collections import Counter

import openpyxl
import pytest

from warranty.files import FileRefused, ReadOptions, read_life_data
from warranty.schema.life_data import LifeData, rows_of

INF = math.inf


def read(content, claims=None, **options):
    content, claims = (part.encode() if isinstance(part, str) else part for part in (content, claims))
    return read_life_data(content, ReadOptions(**options), claims=claims)


def rows_in(data):
    """{(low, high): count}, with the age of entry third where there is one."""
    late = [seen for seen in data.observations if seen.entered]
    early = data.model_copy(update={"observations": [seen for seen in data.observations if not seen.entered]})
    failures, suspensions, counted = rows_of(early)
    found = Counter([(time, time) for time in failures] + [(time, INF) for time in suspensions])
    for low, high, count in counted:
        found[low, high] += count
    for seen in late:
        ((low, high, count),) = rows_of(LifeData(observations=[seen]))[2]
        found[low, high, seen.entered] += count
    return dict(found)


def rows(content, claims=None, **options):
    return rows_in(read(content, claims, **options).data)


def codes(answer):
    return [warning.code for warning in answer.warnings]


def answers(content, claims=None, **options):
    """The reading, or else those that the choices of its questions lead to."""
    try:
        yield read(content, claims, **options)
    except FileRefused as refusal:
        question = refusal.errors[0] if refusal.code == "ambiguous_file" else None
        for choice in (question.choices or ()) if question and question.pointer[1:] not in options else ():
            yield from answers(content, claims, **options, **{question.pointer[1:]: choice})


def notes(content, claims=None, **options):
    return " ".join(read(content, claims, **options).notes)


def refused(content, claims=None, **options):
    with pytest.raises(FileRefused) as caught:
        read(content, claims, **options)
    return caught.value


def pointers(content, claims=None, **options):
    return {error.pointer for error in refused(content, claims, **options).errors}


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
