"""Figures that are valid, but look wrong beside the file: a length in another unit, or costs in cents."""

from collections.abc import Iterator

from warranty.advice import defaults
from warranty.advice.schema import Figures, FileData
from warranty.data.cover_end import age_where_returns_stop
from warranty.data.table import tabulate
from warranty.files.result import FileWarning, LifeDataFile
from warranty.files.units import days_in
from warranty.schema.request import StudyRequest
from warranty.text.wording import Wording

# Today's warranty is in doubt if it is this many times shorter, or longer, than the oldest age in the file.
_SHORTER, _LONGER = 20, 100
# A greater share of claims after cover than this is hardly goodwill.
_MOST_GOODWILL = 0.25
# As a share of today's warranty. The age at which returns stop is found only to within a period or so.
_EARLY_STOP = 0.8


def doubtful(reading: LifeDataFile) -> list[FileWarning]:
    """The reader's warnings that a draft does not settle. Its claim cost allows for repeats."""
    return [warning for warning in reading.warnings if warning.code != "repeat_claims"]


def doubts_about(reading: FileData, figures: Figures, request: StudyRequest) -> list[FileWarning]:
    return [FileWarning(code="check_figure", message=message) for message in _doubts(reading, figures, request)]


def _doubts(reading: FileData, figures: Figures, request: StudyRequest) -> Iterator[str]:
    say, as_read = Wording.of(request), tabulate(reading.data)
    today = f"Today's warranty was read as {say.length(figures.today)}"
    own, wanted = days_in(reading.time_unit), days_in(request.time_unit)
    oldest = as_read.last_seen * own / wanted if own and wanted else as_read.last_seen
    is_settled = figures.time_unit and reading.time_unit
    is_covered_by_default = request.data.covered_until and not figures.covered_until
    covered = tabulate(request.data) if is_covered_by_default else None
    late = as_read.failures - covered.failures if covered else 0
    if late > _MOST_GOODWILL * as_read.failures:
        yield (
            f"{today}, but {late:,} of the file's {as_read.failures:,} failures came later, and were left out. Check "
            "its unit. If these units had longer cover, or waited long to be sold, say so."
        )
    elif covered and (age := age_where_returns_stop(covered)) and age < _EARLY_STOP * figures.today:
        # The study gives this warning only where no end of cover is named.
        yield (
            f"{today}, but returns stop at an age of about {say.length(age)}. If these units' cover ended there, give "
            "that end of cover, or a longer warranty will look far too cheap."
        )
    elif oldest and not is_settled and not oldest / _SHORTER <= figures.today <= oldest * _LONGER:
        cure = "If you meant another unit of time, name it." if own else "Give it in the same unit as those ages."
        yield f"{today}, and the file's ages run to {say.length(oldest)}. {cure}"
    if figures.claim_cost is None and (cost := defaults.claim_cost(reading) or 0) > figures.price:
        yield (
            f"The file's claims cost {say.money(cost)} for each failed unit, which is more than the price. "
            "If they are in another currency, or in cents, give the claim cost yourself."
        )
