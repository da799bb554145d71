"""The predictive law as bytes: one line of JSON, then little-endian arrays. Every past format must still open.

Format 1 has the table of F, and then each two-parameter law's μ and σ (cells, 4) and weights, all as doubles.
Format 2 adds the flexible law, whose points weigh the same. For the log of its first slope and for its level at each
knot it has the least value and a step, as doubles, and then each point's number of steps, in 16 bits.
There is no format 3, since the store's records have that number. Format 4 adds a close's curves, which are all JSON,
and the flexible law's zoom.
"""

import io
import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from warranty.inference.cdf_table import CdfTable, Grid
from warranty.inference.fitted import PosteriorPoints
from warranty.inference.flexible.law import FlexibleLives
from warranty.inference.location_scale.laws import LAWS, LocationScale
from warranty.numerics.arrays import Floats
from warranty.numerics.quantise import quantise
from warranty.schema.curves import Curves

FORMAT = 4


def curves_to_bytes(curves: Curves) -> bytes:
    return (
        json.dumps({"format": 4, "curves": curves.model_dump(exclude={"owed", "seen"}, exclude_none=True)}).encode()
        + b"\n"
    )


def laws_to_bytes(table: CdfTable, by_law: list[PosteriorPoints]) -> bytes:
    """In the oldest format that holds it, so that an API which is yet to be upgraded can read what it knows."""
    laws, oldest = [], 1
    body = [table.log_odds.astype("<f8").tobytes()]
    for points in by_law:
        lives = points.lives
        entry: dict[str, object] = {"law": points.name, "cells": len(points.weight)}
        if isinstance(lives, LocationScale):
            arrays = (lives.mu.reshape(4, -1).T, lives.sigma.reshape(4, -1).T, points.weight)
            body += [array.astype("<f8").tobytes() for array in arrays]
        elif isinstance(lives, FlexibleLives):
            least, step, steps = quantise(np.vstack([lives.log_first_slope, lives.levels]))
            body += [np.array([least, step], "<f8").tobytes(), steps.astype("<u2").tobytes()]
            entry, oldest = entry | {"first_knot": lives.first_knot, "knots": len(lives.levels)}, 2
            if lives.zoom != 1:
                entry, oldest = entry | {"zoom": lives.zoom}, 4
        laws.append(entry)
    header = {"format": oldest, "grid": asdict(table.grid), "table": table.log_odds.shape, "clouds": laws}
    return json.dumps(header).encode() + b"\n" + b"".join(body)


def from_bytes(stored: bytes) -> Curves | tuple[CdfTable, list[PosteriorPoints]]:
    source = io.BytesIO(stored)
    header = json.loads(source.readline())
    if header["format"] > FORMAT:
        raise ValueError(f"This study was stored in format {header['format']}. Upgrade to a release that reads it.")
    if "curves" in header:
        return Curves.model_validate(header["curves"])

    def read(*shape: int, kind: str = "<f8") -> Floats:
        content = source.read(math.prod(shape) * np.dtype(kind).itemsize)
        return np.frombuffer(content, kind).astype(float).reshape(shape)

    def read_points(entry: dict[str, Any]) -> PosteriorPoints:
        name, cells = entry["law"], entry["cells"]
        if name == "flexible":
            least, step = read(2, entry["knots"] + 1, 1)
            rows = least + step * read(entry["knots"] + 1, cells, kind="<u2")
            lives = FlexibleLives(entry["first_knot"], rows[0], rows[1:], entry.get("zoom", 1.0))
            return PosteriorPoints(name, lives, np.full(cells, 1 / cells))
        mu, sigma = read(cells, 4).T.ravel(), read(cells, 4).T.ravel()
        return PosteriorPoints(name, LocationScale(LAWS[name], mu, sigma), read(cells))

    table = CdfTable(Grid(**header["grid"]), read(*header["table"]))
    return table, [read_points(entry) for entry in header["clouds"]]
