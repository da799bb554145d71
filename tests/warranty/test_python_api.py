import io
import re
from datetime import date

import pytest

import warranty
from tests.reference import ROOT, paper_request

ROWS = [["model", "months", "status", "count"], ["<img src=x>", 3, "failed", 14], ["<img src=x>", 9, "suspended", 900]]
TEXT = "\n".join(",".join(map(str, row)) for row in ROWS)
FIGURES = {"price": 240, "unit_cost": 120, "today": 6, "distribution": "weibull"}


@pytest.fixture(scope="module")
def study():
    return warranty.Study(warranty.draft_request(warranty.read_life_data(ROWS), currency="<b>", **FIGURES))


def test_every_kind_of_source_gives_the_same_data(tmp_path):
    (path := tmp_path / "ages.csv").write_text(TEXT)
    records = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]
    columns = {name: [record[name] for record in records] for name in ROWS[0]}
    for source in (path, str(path), TEXT.encode(), io.StringIO(TEXT), io.BytesIO(TEXT.encode()), records, columns):
        assert warranty.read_life_data(source).data == warranty.read_life_data(ROWS).data


@pytest.mark.system
def test_data_frames_give_what_their_files_give():
    import pandas
    import polars

    sales, claims, chart = (ROOT / f"examples/data/{name}.csv" for name in ("sales", "claims", "returns"))
    options = {"as_of": date(2025, 12, 31), "product": "Mini"}
    expected = warranty.read_life_data(sales, claims=claims, **options).data
    for read in (
        lambda path: pandas.read_csv(path, parse_dates=["sold"]).sample(frac=1, random_state=1),
        lambda path: pandas.read_csv(path, index_col="serial"),
        lambda path: polars.read_csv(path, try_parse_dates=True),
    ):
        assert warranty.read_life_data(read(sales), claims=read(claims), **options).data == expected
    for frame in (pandas.read_csv(chart, index_col=0), polars.read_csv(chart)):
        assert warranty.read_life_data(frame).data == warranty.read_life_data(chart).data


def test_a_doubtful_reading_warns_and_a_wrong_option_is_named():
    with pytest.warns(UserWarning, match="products_pooled"):
        warranty.read_life_data([*ROWS, ["B", 4, "failed", 1]])
    with pytest.raises(warranty.InputError, match="Did you mean 'as_of'"):
        warranty.read_life_data(ROWS, asof="2025-12-31")


def test_run_study_takes_a_dict():
    request = paper_request()
    assert warranty.run_study(request).optimum == warranty.run_study(warranty.StudyRequest(**request)).optimum


def test_a_what_if_changes_only_what_is_named(study):
    changes = {"claim_cost": 40, "today": 9, "min_free": 12, "sales_lift": {"length": 18, "lift": 0.04}}
    anew = warranty.draft_request(warranty.read_life_data(ROWS), covered_until=None, **FIGURES | changes)
    expected = warranty.run_study(anew.request).optimum

    best = study.what_if(**changes).optimum
    assert (best.w1, best.w2, best.payout_per_unit) == pytest.approx(
        (expected.w1, expected.w2, expected.payout_per_unit)
    )
    assert best.w1 >= 12
    with pytest.raises(warranty.InputError, match="Did you mean 'claim_cost'"):
        study.what_if(claim_costs=40)


def test_a_quote_agrees_with_the_result(study):
    today = study.result.standard.payout_per_unit
    assert study.quote(6).payout_per_unit == pytest.approx(today)
    assert study.quote(6, claim_cost=60).payout_per_unit == pytest.approx(today / 2)
    assert today < study.quote(6, 9).payout_per_unit < study.quote(9).payout_per_unit


def test_a_notebook_shows_users_text_as_text(study):
    reading = warranty.read_life_data(ROWS)
    for shown in (study, reading, warranty.draft_request(reading, **FIGURES)):
        assert "&lt;img src=x&gt;" in shown._repr_html_()
        assert "<img" not in shown._repr_html_()
    assert "payout_per_unit" in study.result._repr_html_()


@pytest.mark.system
def test_the_manuals_example_prints_what_it_says(tmp_path, monkeypatch, capsys):
    from tests.test_worked_example import assert_reads_as

    page = (ROOT / "docs/python.md").read_text()
    monkeypatch.chdir(tmp_path)
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})

    assert_reads_as(capsys.readouterr().out, "".join(re.findall(r"```text\n(.*?)```", page, re.DOTALL)))
    assert "<svg" in (tmp_path / "report.html").read_text()
