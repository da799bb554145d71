"""From a file or a data frame to a request."""

import os
import warnings
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

from warranty import files
from warranty.advice import draft
from warranty.advice.doubts import doubtful
from warranty.advice.schema import Draft, Figures, FileData
from warranty.catalogue.prices import read_prices
from warranty.catalogue.schema import PriceOptions
from warranty.files.result import FileWarning
from warranty.files.sources import Source
from warranty.schema.explain import checked


def read_life_data(source: Any, *, claims: Any = None, **options: Any) -> files.LifeDataFile:
    """Reads a path, an open file, a file's bytes, a pandas or Polars data frame, or a list of rows.

    With `claims`, the source is the sales. The options are those of POST /v1/life-data, such as as_of and product.
    Raises `InputError`, which names the option to add, if the data can be read in two ways.
    """
    reading = files.read_life_data(
        _content(source), checked(files.ReadOptions, options), claims=None if claims is None else _content(claims)
    )
    _warn(doubtful(reading.warnings))
    return reading


def draft_request(
    reading: Any, *, price: float, unit_cost: float, today: float, prices: Any = None, **figures: Any
) -> Draft:
    """The request for what `read_life_data` gave, with the defaults that suit field data.

    `today` is the length of today's free warranty: in months for dated data, and else in the file's unit. The other
    figures are those of POST /v1/requests, such as claim_cost and min_free. Raises `InputError` for a wrong one.
    `prices` is a price list's path or bytes, for each product's warranty and claim cost.
    """
    if not isinstance(reading, files.LifeDataFile):
        raise TypeError(f"Give what read_life_data returned, not a {type(reading).__name__}.")
    given = checked(Figures, {"price": price, "unit_cost": unit_cost, "today": today} | figures)
    listed = [] if prices is None else read_prices(_bytes(prices), PriceOptions(partial=True)).prices
    drafted = draft.draft_request(FileData.model_validate(dict(reading)), given, None, listed)
    _warn(drafted.warnings)
    return drafted


def _warn(found: Iterable[FileWarning]) -> None:
    for warning in found:
        warnings.warn(f"{warning.code}: {warning.message}", stacklevel=3)


def _bytes(source: str | os.PathLike[str] | bytes | bytearray) -> bytes:
    return bytes(source) if isinstance(source, bytes | bytearray) else Path(source).expanduser().read_bytes()


def _content(source: Any) -> Source:
    if isinstance(source, str | os.PathLike | bytes | bytearray):
        return _bytes(source)
    if hasattr(source, "iter_rows"):
        return chain([source.columns], source.iter_rows())
    if hasattr(source, "itertuples"):
        return _pandas_rows(source)
    if hasattr(source, "read"):
        return content.encode() if isinstance(content := source.read(), str) else bytes(content)
    if isinstance(source, Mapping):
        return [list(source), *zip(*source.values(), strict=True)]
    rows = list(source)
    if rows and isinstance(rows[0], Mapping):
        header = list(dict.fromkeys(chain.from_iterable(rows)))
        return [header, *([row.get(name) for name in header] for row in rows)]
    return [row if isinstance(row, Iterable) and not isinstance(row, str) else [row] for row in rows]


def _pandas_rows(frame: Any) -> Source:
    """An index that has a name or labels, such as a chart's months, is data. Bare row numbers are not."""
    has_index = any(name is not None and name not in frame.columns for name in frame.index.names) or (
        frame.index.names == [None] and frame.index.dtype.kind not in "iu"
    )
    frame = frame.reset_index(allow_duplicates=True) if has_index else frame
    return chain([list(frame.columns)], frame.itertuples(index=False, name=None))
