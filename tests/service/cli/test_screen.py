import pytest

from warranty_service.cli.output.screen import figures_table, print_parts

FIGURES = ["1,033,937", "12,245,136.23", "10,200,914", "15,297,478", "126.54", "14.37%"]


@pytest.mark.parametrize("columns", [40, 60, 80, 90, 100])
def test_no_figure_is_cut_or_broken_however_narrow_the_screen(columns, monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", str(columns))
    headings = ("Units sold", "Provision (EUR)", "95% low (EUR)", "95% high (EUR)", "Payout per unit", "Accrual rate")
    table = figures_table("", "Product", *headings)
    table.add_row("Dishwasher-with-a-long-name of the year [2025]", *FIGURES)
    print_parts([table])
    lines = capsys.readouterr().out.splitlines()
    assert FIGURES in [line.split()[-len(FIGURES) :] for line in lines]
    # The figures, twelve letters of the name and the gaps take 85.
    assert max(map(len, lines)) <= max(columns, 85)
