"""What `warranty catalogue` does: read the export once, run each product's study on some core, and write the table."""

import json
import sys
from pathlib import Path

from warranty.advice.schema import SharedFigures
from warranty.catalogue.drafts import draft_catalogue
from warranty.catalogue.rows import OfferTable, TableRow, make_row
from warranty.catalogue.schema import CatalogueDraft, ExportData
from warranty.catalogue.spreadsheet import write_table
from warranty.schema.request import StudyRequest
from warranty.schema.result import Failure
from warranty.text.catalogue import FAULT
from warranty.text.numbers import counted
from warranty.text.wording import printable
from warranty_service.cli.flags.figures import figures_in
from warranty_service.cli.output.catalogue_summary import print_table
from warranty_service.cli.output.destinations import note, printing, progress_bar, terminal_safe, write_file
from warranty_service.cli.work.advise import stopping_at_flags
from warranty_service.cli.work.many_studies import Answer, run_studies
from warranty_service.cli.work.price_input import read_price_list
from warranty_service.cli.work.study_input import DataFiles, read_data
from warranty_service.errors import CannotStart
from warranty_service.runtime.cores import count_cores


def check_table_path(out: Path | None) -> None:
    """Before the work, which may take minutes."""
    if out and out.suffix.lower() not in (".xlsx", ".csv"):
        raise CannotStart(f"Give --out a name that ends in .xlsx or .csv, not {printable(out.name)}.")
    if out and (out.is_dir() or not out.parent.is_dir()):
        raise CannotStart(f"Cannot write {printable(str(out))}. Give --out a file in a folder that exists.")


def draft(files: DataFiles, prices: Path, price_flags: dict[str, str], figure_flags: dict[str, str]) -> CatalogueDraft:
    with stopping_at_flags():
        shared = SharedFigures.model_validate(figures_in(figure_flags))
    listed = read_price_list(prices, price_flags)
    with progress_bar("reading"):
        read = read_data(files._replace(reader_flags=files.reader_flags | {"by_product": "true"}), note)
        reading = ExportData.model_validate(dict(read) | {"groups": [dict(group) for group in read.groups or ()]})
        with stopping_at_flags():
            drafted = draft_catalogue(reading, listed, shared)
    for text in drafted.notes:
        note(f"Default: {text}")
    for warning in drafted.warnings:
        note(f"Warning ({warning.code}): {warning.words(files.door)}")
    return drafted


def run(drafted: CatalogueDraft, out: Path | None, saved: Path | None, workers: int | None, *, as_json: bool) -> None:
    if saved:
        batch = drafted.model_dump(mode="json", include={"studies", "refused"}, exclude_defaults=True)
        write_file(saved, json.dumps(batch).encode() + b"\n", "the batch", "--save-request")
    rows = [*map(_row, drafted.studies, run_studies(drafted.studies, workers or count_cores())), *drafted.refused]
    rows.sort(key=lambda row: row.name or "")
    # Neither output is lost because the other fails.
    try:
        with printing(as_json=as_json):
            if as_json:
                print(terminal_safe(OfferTable(rows=rows).model_dump_json(exclude_none=True, indent=2)))
            else:
                print_table(rows, drafted.studies)
    finally:
        if out:
            content = write_table(rows, "csv" if out.suffix.lower() == ".csv" else "xlsx")
            write_file(out, content, "the table", "--out", "Its main figures were printed. ")
    if not any(row.status == "succeeded" for row in rows):
        sys.exit("No product has an answer. Each one's row says why.")
    if faults := sum(row.error_code == FAULT.code for row in rows):
        sys.exit(f"The table is not whole: {counted(faults, 'product')} stopped on a fault. Run it again.")


def _row(request: StudyRequest, answer: Answer) -> TableRow:
    labels = request.model_dump(include={"name", "reference", "time_unit", "currency"})
    if isinstance(answer, Failure):
        return make_row(status="failed", error=answer, **labels)
    return make_row(status="succeeded", result=answer, **labels)
