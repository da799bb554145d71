import json
import os
import signal
from pathlib import Path

import pytest

from warranty import run_study
from warranty_service.cli.work import many_studies

EXPORT = "model,months,status,count\nA,3,failed,4\nA,9,suspended,90\nB,2,suspended,50\n"


@pytest.mark.parametrize(
    ("export", "prices", "flags", "expected"),
    [
        (EXPORT, "product,price,unit_cost\nA,9,5", [], "give --today-column"),
        (EXPORT, "Typ,price,unit_cost,today\nA,9,5,6", [], "--prices-product-column Typ"),
        (EXPORT, "product,price,unit_cost,today\nA,9,5,6", ["--prices-decimal", "dot"], "--prices-decimal: Give"),
        (EXPORT, "", ["--out", "offers.pdf"], "ends in .xlsx or .csv"),
        (EXPORT, "", ["--out", "no/offers.csv"], "a folder that exists"),
        (EXPORT, "", ["--out", "prices.csv"], "would overwrite prices.csv"),
        (EXPORT, "", ["--step", "-1"], "--step: Give a value above 0"),
        (EXPORT, "product,price,unit_cost,today\nB,9,5,6", [], "No product has an answer"),
        ("months\n3\n5\n", "product,price,unit_cost,today\nA,9,5,6", [], "For one product, use warranty advise"),
    ],
)
def test_an_error_names_its_cure(command, export, prices, flags, expected):
    Path("export.csv").write_text(export)
    Path("prices.csv").write_text(prices)
    assert expected in command("catalogue", "export.csv", "--prices", "prices.csv", *flags)[0]


def dying(request):
    """Product A's process is killed once, and that of Deadly every time."""
    mark = Path(f"{request.name}.died")
    if request.name == "Deadly" or (request.name == "A" and not mark.exists()):
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return run_study(request)


@pytest.mark.parametrize(("names", "failure"), [("A B C", None), ("B Deadly E F", "1 product stopped on a fault")])
def test_a_killed_process_costs_no_other_product_and_a_fault_is_no_success(command, monkeypatch, names, failure):
    monkeypatch.setattr(many_studies, "run_study", dying)
    names = names.split()
    Path("export.csv").write_text(
        "model,months,status,count\n" + "".join(f"{n},3,failed,40\n{n},9,suspended,90\n" for n in names)
    )
    Path("prices.csv").write_text("product,price,unit_cost,today\n" + "".join(f"{n},9,5,6\n" for n in names))
    flags = ("--prices", "prices.csv", "--distribution", "exponential", "--workers", 2, "--json")
    status, out, err = command("catalogue", "export.csv", *flags)

    assert "A process died" in err
    assert failure in status if failure else not status
    assert {row["name"]: row.get("error_code") for row in json.loads(out)["rows"]} == {
        name: "internal_error" if name == "Deadly" else None for name in names
    }


def test_no_switch_shows_a_type_in_the_help(command):
    for arguments in (["--help"], ["catalogue", "--help"]):
        _, out, _ = command(*arguments)
        assert "--help" in out
        assert "<bool>" not in out
