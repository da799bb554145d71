"""Text and tables for a terminal, in which no figure is cut or broken across lines."""

from collections.abc import Iterable

from rich import box
from rich.console import Console, RenderableType
from rich.measure import Measurement
from rich.table import Table

_WIDEST = 100
# A longer word in a row's name may be broken, to leave room for the figures.
_LONGEST_WHOLE_NAME = 12
# Between two columns: the padding of each, and the rule.
_GAP = 3


def print_parts(parts: Iterable[RenderableType]) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    for place, part in enumerate(parts):
        # On a terminal, the notes on the reading stand right above.
        if place or console.is_terminal:
            console.print()
        width = min(console.width, _WIDEST)
        if isinstance(part, Table):
            _fit(part, console, width)
        console.print(part, width=width, crop=False)


def figures_table(title: str, first: str, *figures: str) -> Table:
    table = Table(title=title, title_justify="left", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    table.add_column(first, overflow="fold")
    for heading in figures:
        table.add_column(heading, justify="right")
    return table


def _fit(table: Table, console: Console, room: int) -> None:
    """Rich would narrow the widest columns whatever they hold. Here they wrap between words, or else run over."""
    unbounded = console.options.update_width(100 * _WIDEST)
    cells = [[Measurement.get(console, unbounded, cell) for cell in (own.header, *own.cells)] for own in table.columns]
    least, widths = ([max(cell[end] for cell in column) for column in cells] for end in (0, 1))
    least[0], gaps = min(least[0], _LONGEST_WHOLE_NAME), _GAP * (len(widths) - 1)
    if sum(widths) + gaps <= room:
        return
    while sum(widths) + gaps > room and (loose := [at for at, width in enumerate(widths) if width > least[at]]):
        widths[max(loose, key=widths.__getitem__)] -= 1
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    table.width = sum(widths) + gaps
