"""What only a workbook can hold."""

import struct
from datetime import date, datetime, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.warranty.files.reading_support import INF, notes, pointers, refused, rewritten, rows, workbook
from warranty.files import FileLimits, FileRefused, ReadOptions, read_life_data

TABLE = [["hours", "status"], [1.234, "F"], [20, "S"]]
ROWS = {(1.234, 1.234): 1, (20, INF): 1}
SHEET = "xl/worksheets/sheet1.xml"
AS_OF = "2025-03-31"


def sales(returned):
    return workbook([["sold", "returned"], [date(2025, 1, 1), date(2025, 1, 21)], [date(2025, 3, 1), returned]])


def test_row_numbers_are_the_spreadsheets():
    shifted = [[], [None, None, "Title"], [], *([None, None, *row] for row in TABLE)]
    assert rows(workbook(shifted)) == ROWS
    assert pointers(workbook([*shifted, [None, None, "x", "F"]])) == {"/rows/7/hours"}


@pytest.mark.parametrize("from_1904", [False, True])
def test_date_cells(from_1904):
    def edit(book):
        if from_1904:
            book.epoch = CALENDAR_MAC_1904

    table = [["sold", "returned"], [datetime(2025, 1, 1, 18), datetime(2025, 1, 21, 9)], [date(2025, 3, 1)]]
    assert rows(workbook(table, edit=edit), as_of=AS_OF) == {(20, 20): 1, (30, INF): 1}


def test_booleans_and_durations():
    table = [["time", "failed"], [timedelta(hours=36, minutes=30), True], [timedelta(hours=2), False]]
    assert rows(workbook(table)) == {(36.5, 36.5): 1, (2, INF): 1}


@pytest.mark.parametrize(("cell", "cause"), [("#N/A", "#N/A"), ("#REF!", "#REF!"), ("=A3+5", "no saved value")])
def test_errors_and_unsaved_formulas_are_not_survivors(cell, cause):
    refusal = refused(sales(cell), as_of=AS_OF)
    assert [error.pointer for error in refusal.errors] == ["/rows/3/returned"]
    assert cause in refusal.detail


@pytest.mark.parametrize(
    ("saved", "row"), [(b'<c r="B3" t="str"><f>X</f><v></v>', (30, INF)), (b'<c r="B3"><f>X</f><v>45722</v>', (5, 5))]
)
def test_a_formula_is_read_by_its_saved_value(saved, row):
    def change(xml):
        before, _, after = xml.partition(b'<c r="B3"')
        return before + saved + after[after.index(b"</c>") :]

    assert rows(rewritten(sales("=X"), SHEET, change), as_of=AS_OF) == {(20, 20): 1, row: 1}


def test_dates_that_a_spreadsheet_half_converted():
    table = [["sold", "returned"], [date(2025, 2, 1), "25/01/2025"], ["15/01/2025", None]]
    assert "swapped" in refused(workbook(table), as_of=AS_OF).detail


def test_merged_cells():
    table = [["Test"], ["hours", "status", "count"], [5, "F", 1], [8, "S", 4], [9, None, 2]]

    def merged(*ranges):
        return workbook(table, edit=lambda book: [book["Data"].merge_cells(cells) for cells in ranges])

    assert rows(merged("A1:C1", "B4:B5")) == {(5, 5): 1, (8, INF): 4, (9, INF): 2}
    assert pointers(merged("B4:B5", "C4:C5")) == {"/rows/5/count"}


def test_a_sheet_of_remarks_is_passed_over():
    content = workbook(About=[["Fan test"], ["Version", 2]], Data=TABLE, Empty=[])
    assert rows(content) == ROWS
    assert "'About'" in notes(content)


def test_two_sheets_of_data_need_sheet():
    content = workbook(North=[["hours", "status"], [5, 1], [6, 0]], South=[["hours", "status"], [7, 1]])
    assert pointers(content) == {"/sheet", "/failed_value"}
    assert rows(content, sheet="south", failed_value="1") == rows(content, sheet=2, failed_value="1") == {(7, 7): 1}
    assert refused(content, sheet="West").code == "bad_option"


def test_hidden_sheets_and_rows():
    def hide(book):
        book["Old"].sheet_state = "hidden"
        book["Data"].row_dimensions[3].hidden = True

    content = workbook(Data=TABLE, Old=[["hours"], [99]], edit=hide)
    assert rows(content) == ROWS
    assert "hidden sheets: 'Old'" in notes(content)
    assert "1 hidden or filtered row" in notes(content)
    assert rows(content, sheet="Old") == {(99, 99): 1}


def test_decimal_has_no_bearing_on_number_cells():
    assert pointers(workbook(TABLE), decimal="comma") == {"/decimal"}


@pytest.mark.parametrize("claim", [b"A1:A1", b"A1:XFD1048576"])
def test_a_false_dimension_is_harmless(claim):
    assert rows(rewritten(workbook(TABLE), SHEET, lambda xml: xml.replace(b"A1:B3", claim))) == ROWS


def test_a_cell_in_the_far_corner():
    refusal = refused(workbook(TABLE, edit=lambda book: book["Data"].cell(1048576, 16384, 1)))
    assert refusal.code == "too_large"
    assert "XFD1048576" in refusal.detail


def code_within(content, limit):
    with pytest.raises(FileRefused) as caught:
        read_life_data(content, ReadOptions(), limits=FileLimits(unpacked_bytes=limit))
    return caught.value.code


def test_unpacking_past_the_limit():
    content = rewritten(workbook(TABLE), SHEET, lambda xml: xml + b" " * 2_000_000)
    assert rows(content) == ROWS
    assert code_within(content, 1_000_000) == "too_large"
    size_at = content.rindex(SHEET.encode()) - 46 + 24
    understated = content[:size_at] + struct.pack("<I", 900) + content[size_at + 4 :]
    assert code_within(understated, 1_000_000) == "unsupported_file"


def with_shared_text(text, cells, promised=1):
    strings = f'<sst uniqueCount="{promised}"><si><t>{text}</t></si></sst>'.encode()
    sheet = b"<worksheet><sheetData>" + b'<row><c t="s"><v>0</v></c></row>' * cells + b"</sheetData></worksheet>"
    return rewritten(rewritten(workbook(TABLE), "xl/sharedStrings.xml", lambda _: strings), SHEET, lambda _: sheet)


def test_shared_texts_count_once_for_each_cell():
    assert rows(with_shared_text("12", 3)) == {(12, 12): 3}
    assert code_within(with_shared_text("x" * 30_000, 100), 1_000_000) == "too_large"


@pytest.mark.parametrize(
    "content",
    [
        workbook(TABLE)[:-200],
        rewritten(workbook(TABLE), SHEET, lambda xml: xml[:-30]),
        rewritten(workbook(TABLE), SHEET, lambda xml: b'<!DOCTYPE x [<!ENTITY a "b">]>' + xml),
        rewritten(workbook(TABLE), SHEET, lambda xml: xml.replace(b'r="B3"', b'r="B0"')),
        with_shared_text("12", 3, promised=10**12),
    ],
    ids=["cut short", "broken XML", "entities", "no such cell", "false count"],
)
def test_damage(content):
    assert refused(content).code == "unsupported_file"
