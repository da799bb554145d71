"""Figures that are valid, but look wrong beside the file: a length in another unit, or costs in cents."""

from collections.abc import Iterable, Iterator

from warranty.advice import defaults
from warranty.advice.schema import Figures, FileData
from warranty.data.cover_end import age_where_returns_stop
from warranty.data.table import tabulate
from warranty.files.result import FileWarning
from warranty.files.units import days_in
from warranty.schema.life_data import is_empty
from warranty.schema.request import StudyRequest
from warranty.text import advice
from warranty.text.findings import Found
from warranty.text.wording import Wording

# Today's warranty is in doubt if it is this many times shorter, or longer, than the oldest age in the file.
_SHORTER, _LONGER = 20, 100
# A greater share of claims after cover than this is hardly goodwill.
_MOST_GOODWILL = 0.25
# As a share of today's warranty. The age at which returns stop is found only to within a period or so.
_EARLY_STOP = 0.8


def doubtful(warnings: Iterable[FileWarning]) -> list[FileWarning]:
    """The reader's warnings that a draft does not settle. Its claim cost allows for repeats."""
    return [warning for warning in warnings if warning.code != "repeat_claims"]


def doubts_about(reading: FileData, figures: Figures, request: StudyRequest) -> Iterator[Found]:
    say = Wording.of(request)
    # Sales that give their own cover settle it, whatever today's warranty is.
    has_cover = request.curves and reading.ledger and all(sale.cover for sale in reading.ledger.sales)
    if not is_empty(reading.data):
        yield from _about_today(reading, figures, request, is_cover_known=bool(has_cover or figures.covered_until))
    if figures.claim_cost is None and (cost := defaults.claim_cost(reading) or 0) > figures.price:
        yield advice.CLAIMS_ABOVE_PRICE(about="claim_cost", cost=say.money(cost))


def _about_today(
    reading: FileData, figures: Figures, request: StudyRequest, *, is_cover_known: bool
) -> Iterator[Found]:
    say, as_read = Wording.of(request), tabulate(reading.data)
    today = say.length(figures.today)
    own, wanted = days_in(reading.time_unit), days_in(request.time_unit)
    oldest = as_read.last_seen * own / wanted if own and wanted else as_read.last_seen
    is_settled = figures.time_unit and reading.time_unit
    covered = tabulate(request.data) if request.data.covered_until and not is_cover_known else None
    late = as_read.failures - covered.failures if covered else 0
    if late > _MOST_GOODWILL * as_read.failures:
        yield advice.MANY_AFTER_COVER(about="today", today=today, late=late, failures=as_read.failures)
    elif covered and (age := age_where_returns_stop(covered)) and age < _EARLY_STOP * figures.today:
        # The study gives this warning only where no end of cover is named.
        yield advice.RETURNS_STOP_EARLY(about="today", today=today, age=say.length(age))
    elif oldest and not is_settled and not oldest / _SHORTER <= figures.today <= oldest * _LONGER:
        cure = "If you meant another unit of time, name it." if own else "Give it in the same unit as those ages."
        yield advice.OTHER_UNIT(about="today", today=today, oldest=say.length(oldest), cure=cure)
