from pathlib import Path

import pytest

EXPORT = "model,months,status,count\nA,3,failed,4\nA,9,suspended,90\nB,2,suspended,50\n"


@pytest.mark.parametrize(
    ("export", "prices", "flags", "expected"),
    [
        (EXPORT, "product,price,unit_cost\nA,9,5", [], "or give --today-column"),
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
