"""The one error of the reader."""

from collections.abc import Sequence

from warranty.files.cells.text import listed, quoted
from warranty.files.result import FileColumn
from warranty.schema.explain import InputError

__all__ = ["FileRefused", "listed", "quoted"]


class FileRefused(InputError):
    """A file that was not read. `code` is stable; `errors` point at each parameter or cell to change."""

    # The first rows of each table, once the tables are found.
    columns: Sequence[FileColumn] = ()
    # With bad cells: their number for each row of the table.
    bad_share = 1.0
