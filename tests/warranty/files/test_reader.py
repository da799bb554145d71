"""The reader as a whole: real files, limits, the answer's form, and input of any kind."""

import csv
import json
import pickle
import random
import re
from collections import Counter
from typing import get_args

import pytest
from pydantic import ValidationError

from tests.reference import ROOT, SHARED, needs_shared
from tests.warranty.files.reading_support import INF, read, refused, rewritten, rows
from warranty.files import FileRefused, ReadOptions, read_life_data
from warranty.files.options import LEDGER_ROLES, Layout, Role
from warranty.schema.life_data import LifeData

EXAMPLES = ROOT / "examples/data"
PUBLIC = SHARED / "life-data"


def plain_rows(path):
    found = Counter()
    for row in csv.DictReader(path.read_text().splitlines()):
        if "time" in row:
            low, high = row["time"], row["time"] if row["status"] == "failed" else INF
        else:
            low, high = row["time_low"], row["time_high"] or INF
        found[float(low), float(high)] += int(row["count"])
    return found


@needs_shared
@pytest.mark.parametrize("path", sorted(PUBLIC.rglob("*.csv")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_public_data_sets(path):
    options = {"failed_value": "1"} if path.match("as-saved/generator_fan.csv") else {}
    found = Counter()
    for bounds, count in rows(path.read_bytes(), **options).items():
        found[tuple(float(f"{bound:.12g}") for bound in bounds)] += count
    assert found == plain_rows(PUBLIC / path.name)


def options_for(path):
    return {"as_of": "2025-12-31"} if path.stem == "sold-and-returned" else {}


@pytest.mark.parametrize(
    ("name", "units", "failed"),
    [
        ("failure-times.csv", 10, 10),
        ("time-and-status.csv", 80, 8),
        ("inspections.csv", 200, 28),
        ("failed-and-suspended.csv", 12, 5),
        ("sold-and-returned.csv", 8, 3),
        ("returns.csv", 15_550, 341),
        ("cohort-table.csv", 15_550, 341),
    ],
)
def test_examples(name, units, failed):
    found = rows((EXAMPLES / name).read_bytes(), **options_for(EXAMPLES / name))
    assert sum(found.values()) == units
    assert sum(count for (_, high), count in found.items() if high < INF) == failed


@pytest.mark.parametrize("sales", ["sales.csv", "monthly-sales.csv"])
def test_the_example_claims_go_with_either_table_of_sales(sales):
    claims = list(csv.DictReader((EXAMPLES / "claims.csv").read_text().splitlines()))
    answer = read((EXAMPLES / sales).read_bytes(), (EXAMPLES / "claims.csv").read_bytes(), as_of="2025-12-31")
    assert (answer.units, answer.failed_units) == (900, len({claim["serial"] for claim in claims}))
    assert answer.mean_claim_cost == pytest.approx(sum(float(claim["cost"]) for claim in claims) / len(claims))


def test_the_example_workbook_is_the_example_chart():
    assert read((EXAMPLES / "returns.xlsx").read_bytes()).data == read((EXAMPLES / "returns.csv").read_bytes()).data


def test_the_manuals_tables_read_as_it_says():
    manual = (ROOT / "docs/your-data.md").read_text()
    shown = re.findall(r"```csv\n([^`]*)```\s+(?:```csv\n([^`]*)```\s+)?```json\n([^`]*)```", manual)
    assert len(shown) == manual.count("```json") >= 10
    for table, claims, block in shown:
        options = {"as_of": "2025-12-31"} if "sold" in table else {}
        assert read(table, claims or None, **options).data == LifeData.model_validate_json(block)


def test_the_manual_names_every_layout_and_option_and_every_role_has_one():
    manual, roles = (ROOT / "docs/your-data.md").read_text(), {*get_args(Role), *LEDGER_ROLES} - {"ignored"}
    for name in {*get_args(Layout), *ReadOptions.model_fields} - {f"{role}_column" for role in roles}:
        assert f"`{name}`" in manual
    assert {f"{role}_column" for role in roles} <= set(ReadOptions.model_fields)


def test_the_json_is_compact_and_exact():
    answer = read("lower,upper\n0.30000000000000004,0.30000000000000004\n0,2\n5,\n5,\n").to_json()
    assert b" " not in answer.partition(b'"notes"')[0]
    assert json.loads(answer)["data"] == {
        "failures": [0.1 + 0.2],
        "observations": [{"time": 2, "status": "failed_by"}, {"time": 5, "status": "suspended", "count": 2}],
    }


def test_the_longest_rows_fit_the_size_of_a_request():
    lines = "".join(f"1.2345678901234567e-25,{n + 2}.2345678901234567e-21,{10**12}\n" for n in range(200))
    assert len(read("lower,upper,count\n" + lines).to_json()) / 200 < 64e6 / 500_000


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("Title\nhours\n5\n5\n5\nTotal\n", 3),
        ("failed,suspended\n1.5,2.5\n3.5,4.5\n", 4),
        ("Period,Shipped,Feb,Mar\nJan,9,1,1\nFeb,9,,1\n", 5),
    ],
)
def test_the_limit_on_rows(text, size):
    answer = read_life_data(text.encode(), ReadOptions(), max_rows=size)
    assert answer.data == read(text).data
    with pytest.raises(FileRefused) as caught:
        read_life_data(text.encode(), ReadOptions(), max_rows=size - 1)
    assert caught.value.code == "too_many_rows"


@pytest.mark.parametrize(
    ("content", "code", "cause"),
    [
        (b"", "empty_file", "empty"),
        (b"\xef\xbb\xbf \r\n,,\r\n", "empty_file", "empty"),
        (b"hours,status\n", "no_data", "'hours'"),
        (b"hours,count\n5,0\n", "no_data", "no units"),
        (b"%PDF-1.7\n1 0 obj", "unsupported_file", "PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), "unsupported_file", ".xls"),
        (b"<html><table><tr><td>5", "unsupported_file", "HTML"),
        (b'{"failures": [1, 2]}', "unsupported_file", "JSON"),
        (random.Random(0).randbytes(2000), "unsupported_file", "not text"),
        (b"hours,count\n5,1000000000000\n5,1000000000000\n", "invalid_data", "at most"),
        (b"1," * 3000, "too_large", "columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_not_life_data(content, code, cause):
    refusal = refused(content)
    assert refusal.code == code
    assert cause in refusal.detail


def test_a_caller_may_spell_the_options():
    with pytest.raises(FileRefused, match="Give FAILED_VALUE"):
        read_life_data(b"hours,status\n5,1\n6,0\n", ReadOptions(), spelt=str.upper)
    assert "ALL_FAILED" in read_life_data(b"hours\n5\n", ReadOptions(), spelt=str.upper).warnings[0].message


def test_a_refusal_is_bounded_and_crosses_processes():
    refusal = refused(f"hours {'h' * 5000},status\n5,F\n" + f"\x1b{'x' * 900},F\n" * 200)
    assert len(refusal.errors) == 50
    assert max(len(error.detail + error.pointer) for error in refusal.errors) < 300
    assert "200 bad cells" in refusal.detail
    assert refusal.detail.isprintable()
    copy = pickle.loads(pickle.dumps(refusal))
    assert (copy.code, copy.detail, copy.errors) == (refusal.code, refusal.detail, refusal.errors)


@pytest.mark.parametrize("options", [{"as_of": "86400"}, {"as_of": "01/02/2025"}, {"decimal": "dot"}, {"sheets": "A"}])
def test_malformed_options(options):
    with pytest.raises(ValidationError):
        ReadOptions(**options)


PIECES = [*',;\t\n"-.0 #', "Total", "Feb", "1e400", "2025-13-01", "0001-01", "Q1", "31/12/99", "Left", "\0", "²", "٣"]
OPTIONS = [{}, {}, {"as_of": "2025-12-31"}, {"time_column": "1"}, {"status_column": "2", "failed_value": "1"}]


def damaged(text, chance):
    parts = re.split(r"([,\n<>\"])", text)
    for _ in range(chance.randint(1, 4)):
        parts[chance.randrange(len(parts))] = chance.choice([chance.choice(PIECES), chance.choice(parts), ""])
    return "".join(parts)


PAIRED = ("sales.csv", "monthly-sales.csv", "claims.csv")


@pytest.mark.parametrize("name", PAIRED[:2])
def test_damaged_sales_and_claims_are_refused_or_give_data_that_can_be_posted(name):
    chance, outcomes = random.Random(2), set()
    originals = ["\n".join((EXAMPLES / part).read_text().splitlines()[:12]) for part in (name, "claims.csv")]
    for _ in range(150):
        files = [damaged(text, chance) if chance.random() < 0.6 else text for text in originals]
        try:
            answer = read(*files, as_of="2025-12-31", by_product=chance.random() < 0.3)
        except FileRefused as refusal:
            outcomes.add(refusal.code)
        else:
            outcomes.add("read")
            assert LifeData.model_validate(json.loads(answer.to_json())["data"]) == answer.data
    assert {"read"} < outcomes


@pytest.mark.parametrize("path", [p for p in sorted(EXAMPLES.iterdir()) if p.name not in PAIRED], ids=lambda p: p.name)
def test_a_damaged_file_is_refused_or_gives_data_that_can_be_posted(path):
    chance, original, outcomes = random.Random(1), path.read_bytes(), set()
    for _ in range(150):
        if path.suffix == ".csv":
            content = damaged(original.decode(), chance)
        else:
            sheet = "xl/worksheets/sheet1.xml"
            content = rewritten(original, sheet, lambda xml: damaged(xml.decode(), chance).encode() + b" ")
        try:
            answer = read(content, **chance.choice(OPTIONS))
        except FileRefused as refusal:
            outcomes.add(refusal.code)
        else:
            outcomes.add("read")
            assert LifeData.model_validate(json.loads(answer.to_json())["data"]) == answer.data
    assert {"read"} < outcomes
