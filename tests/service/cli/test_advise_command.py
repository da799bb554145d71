import json
import shlex
from pathlib import Path
from typing import get_args

import pytest

from warranty.advice.schema import Figures, SharedFigures
from warranty.schema.life_model import LawName
from warranty.schema.request import StudyRequest
from warranty.text.inputs.figures import FIGURES as DECLARED
from warranty.text.inputs.figures import SHARED_FIGURES
from warranty_service.cli.flags.figures import figures_in

FIGURES = ("--price", 240, "--unit-cost", 120, "--today", 30)
CODED = "hours,status\n10,1\n25,1\n31,0\n44,1\n50,0\n"
NO_FAILURE = "hours,status,count\n50,suspended,40\n"


@pytest.fixture
def advise(command):
    def run(text, *flags):
        Path("data.csv").write_text(text)
        return command("advise", "data.csv", *flags)

    return run


def test_every_figure_is_declared():
    assert (set(DECLARED), set(SHARED_FIGURES)) == (set(Figures.model_fields), set(SharedFigures.model_fields))
    assert set(DECLARED["distribution"].choices) == {*get_args(LawName), "auto"}


def test_flags_of_several_parts_are_read():
    flags = {"price": "9", "unit_cost": "0", "today": "2", "sales_lift": "4:6%", "life": "0.1:5:9", "shape": "1:3"}
    flags |= {"sales_lag": "20%,0.8", "reporting_lag": "1.5", "covered_until": "None", "discount_rate": "0.7%"}
    assert Figures(**figures_in(flags | {"shipments": "5,6"})).model_dump(exclude_defaults=True) == {
        **{"price": 9, "unit_cost": 0, "today": 2, "no_cover_limit": True, "discount_rate": 0.007, "shipments": [5, 6]},
        **{"sales_lift": {"length": 4, "lift": 0.06}, "life": {"fraction": 0.1, "low": 5, "high": 9}},
        **{"shape": {"low": 1, "high": 3}, "sales_lag": {"shares": [0.2, 0.8]}, "reporting_lag": {"mean": 1.5}},
    }


def test_a_question_is_answered_by_pasting_a_flag(advise):
    failure, _, _ = advise(CODED, *FIGURES)
    answers = failure.partition("Add one of: ")[2].split(", ")
    assert "--failed-value 1" in answers

    failure, out, err = advise(CODED, *FIGURES, *shlex.split("--failed-value 1 --distribution weibull"))
    assert not failure
    assert "3 failures in 5 units" in out
    assert "Default (--claim-cost): A claim costs 120.00" in err
    assert "policy." not in out


@pytest.mark.parametrize(
    ("flags", "expected"), [((), (240, 120, 48)), (("--price", 300, "--today", 30), (300, 120, 30))]
)
def test_the_products_row_of_the_prices_gives_what_no_flag_does(advise, flags, expected):
    Path("prices.csv").write_text("product,price,unit_cost,today,currency\nMini,240,120,2 days,EUR\n")
    reading = ("--failed-value", 1, "--distribution", "weibull")
    failure, _, _ = advise(CODED, "--prices", "prices.csv", "--save-request", "saved.json", *reading, *flags)
    assert not failure

    request = StudyRequest.model_validate_json(Path("saved.json").read_text())
    assert (request.economics.price, request.economics.unit_cost, request.economics.standard_warranty) == expected
    assert (request.time_unit, request.currency) == ("hours", "EUR")


def test_only_the_figures_that_the_prices_lack_are_asked_for(advise):
    Path("prices.csv").write_text("product,price,today\nMini,240,30\n")
    failure, _, _ = advise(CODED, "--prices", "prices.csv", "--failed-value", 1)
    assert [flag for flag in FIGURES[::2] if flag in failure] == ["--unit-cost"]


def test_a_doubt_about_the_reading_is_the_last_word(advise):
    _, _, err = advise("model,hours\nA,10\nA,25\nB,31\n", *FIGURES, "--all-failed", "--distribution", "weibull")
    assert err.splitlines()[-1].startswith("Before you rely on this: The file's 2 products were read as one")


def test_sales_alone_ask_for_their_claims(advise):
    assert "--claims" in advise("month,units_sold\n2025-01,300\n2025-02,280\n", *FIGURES)[0]


def test_a_product_with_no_failure_asks_for_a_belief(advise):
    assert "Give --life FRACTION:LOW:HIGH" in advise(NO_FAILURE, *FIGURES)[0]

    failure, out, _ = advise(NO_FAILURE, *FIGURES, "--life", "10%:80:600", "--json")
    assert not failure
    assert json.loads(out)["fits"][0]["distribution"] == "weibull"


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (("--price", 240), "--today: the length of today's free warranty, in hours."),
        ((*FIGURES, "--price", "1,200"), "--price: Give a number"),
        ((*FIGURES, "--unit-cost", 300), "--unit-cost (300) must be below --price"),
        ((*FIGURES, "--sales-lift", "6%"), "Give --sales-lift LENGTH:LIFT"),
        ((*FIGURES, "--sales-lift", "60:6"), "--sales-lift (lift): "),
        ((*FIGURES, "--time-unit", "km"), "--time-unit: The file's ages are in hours"),
        ((*FIGURES, "--save-request", "data.csv"), "would overwrite data.csv"),
        ((*FIGURES, "--save-request", "out", "--report", "out"), "would overwrite out"),
        ((*FIGURES, "--save-request", "no/such.json"), "Give --save-request a file in a folder that exists"),
    ],
)
def test_an_error_names_its_flag(advise, flags, expected):
    failure, out, _ = advise(CODED, "--failed-value", 1, *flags)
    assert expected in failure
    assert (out, Path("data.csv").read_text()) == ("", CODED)
