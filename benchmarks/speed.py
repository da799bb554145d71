"""Measures every speed target in one run, on Linux, and prints the table: make benchmark"""

import argparse
import json
import os
import platform
import sys
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path

from benchmarks import studies
from benchmarks.batches import batch_shortcuts, batches
from benchmarks.closes import close_against_release, closes
from benchmarks.flexible import flexible_law, largest_studies
from benchmarks.large_close import large_close
from benchmarks.measures import Row, one_core
from benchmarks.neighbours import beside_a_greedy_tenant, cost_of_a_refusal
from benchmarks.over_http import against_release, over_http
from benchmarks.reading import reading
from benchmarks.release import study_against_release
from benchmarks.scaling import scaling, slow_corners
from benchmarks.slider import slider
from benchmarks.uploads import beside_large_uploads

Measure = Callable[[], Iterator[Row]]

_BEARING_CAGE = Path(__file__).resolve().parents[2] / "shared/studies/life-bearing-cage.json"


def _against_peer(bearing_cage: Path) -> Iterator[Row]:
    from benchmarks.peer import against_nutpie

    yield from against_nutpie("the paper's posterior", studies.paper(), whole_study=True)
    yield from against_nutpie("the flexible law on a chart", studies.flexible(studies.chart()), whole_study=False)
    if bearing_cage.exists():
        yield from against_nutpie("bearing cages", json.loads(bearing_cage.read_text())["request"], whole_study=False)
    else:
        print(f"Skipping the bearing cages: there is no {bearing_cage}.", file=sys.stderr)


def _on_one_core(*measures: Measure) -> list[Measure]:
    def pinned() -> Iterator[Row]:
        with one_core():
            for measure in measures:
                yield from measure()

    return [pinned]


def _parts(bearing_cage: Path) -> dict[str, list[Measure]]:
    return {
        "peer": _on_one_core(partial(_against_peer, bearing_cage)),
        "scaling": _on_one_core(scaling, slow_corners),
        "flexible": _on_one_core(flexible_law, largest_studies),
        "reading": _on_one_core(reading),
        "closes": _on_one_core(closes),
        "service": [over_http],
        "neighbours": [beside_a_greedy_tenant, cost_of_a_refusal],
        "uploads": [beside_large_uploads],
        "batches": [batches, batch_shortcuts],
        "large-close": [large_close],
        "page": [slider],
    }


def main() -> int:
    names = list(_parts(_BEARING_CAGE))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="*", choices=names, default=names, help="`peer` needs nutpie, `page` Chromium")
    parser.add_argument("--bearing-cage", type=Path, default=_BEARING_CAGE, help='a Weibull study, as {"request": …}')
    parser.add_argument(
        "--release", type=Path, help="an earlier release's `warranty`, for `scaling`, `service` and `closes`"
    )
    options = parser.parse_args()
    measures = [measure for name in options.only for measure in _parts(options.bearing_cage)[name]]
    if options.release:
        against: dict[str, list[Measure]] = {
            "scaling": _on_one_core(partial(study_against_release, options.release)),
            "service": [partial(against_release, options.release)],
            "closes": [partial(close_against_release, options.release)],
        }
        measures += [measure for name in options.only for measure in against.get(name, [])]

    processor = Path("/proc/cpuinfo").read_text().partition("model name")[2].partition("\n")[0].strip("\t :")
    packages = ", ".join(
        f"{name} {version(name)}" for name in ["numpy", "scipy"] + ["nutpie"] * ("peer" in options.only)
    )
    print(f"{processor}, {len(os.sched_getaffinity(0))} cores; Python {platform.python_version()}, {packages}\n")
    print("| measure | result | from |\n|---|---|---|")
    rows = []
    for measure in measures:
        for row in measure():
            print(row.markdown(), flush=True)
            rows.append(row)
    if shortfalls := [line for row in rows for line in row.shortfalls()]:
        print("\nShort of a target:", *shortfalls, sep="\n  ", file=sys.stderr)
    return int(any(row.must and row.margin(row.must) < 1 for row in rows))


if __name__ == "__main__":
    sys.exit(main())
