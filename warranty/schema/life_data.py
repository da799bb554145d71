"""The `data` block of a request."""

import math
from collections.abc import Iterator
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, ValidationInfo, model_validator

from warranty.schema.base import Count, Input, NonNegative, Positive, PositiveCount, invalid
from warranty.schema.lags import MOST_LAGGED_PERIODS, MOST_MEAN_PERIODS, SAME_AGE, Lag, delay_of, periods_of_cover
from warranty.schema.limits import limits_of
from warranty.text import refusals
from warranty.text.findings import Named, joined

StopCase = Literal["I", "II", "III", "IV", "V", "VI"]
ReturnsAt = Literal["interval", "period_end"]
Row = tuple[float, float, int]


class Observation(Input):
    """One or more units with the same history."""

    time: NonNegative = Field(description="Age at the failure or at the last look, in time units.")
    status: Literal["failed", "suspended", "failed_by"] = Field(
        description="failed: at this age. suspended: still working at this age. failed_by: found failed at this age."
    )
    after: NonNegative | None = Field(
        None, description="With failed_by: the age when last seen working, in time units. 0 if absent."
    )
    count: PositiveCount = Field(1, description="Number of units.")
    entered: NonNegative | None = Field(
        None,
        description="The age at which the unit came under watch, if those that failed sooner are unknown, "
        "in time units. 0 if absent.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.time == 0 and self.status != "suspended":
            raise invalid(
                "A failure needs a time above 0. For a unit that was dead on arrival, "
                "use status failed_by with the age at which it was found.",
                "time",
            )
        if self.after and self.status != "failed_by":
            raise invalid("after goes with status failed_by. Change the status, or remove after.", "after")
        if self.after and self.after >= self.time:
            raise invalid(
                f"after ({self.after:g}) must be below time ({self.time:g}). "
                "For a failure at a known age, use status failed.",
                "after",
            )
        if self.entered and self.status == "failed_by" and self.entered > (self.after or 0):
            raise invalid(
                f"entered ({self.entered:g}) must be at most after ({self.after or 0:g}), since the unit worked when "
                "it came under watch. Raise after to that age, or correct entered.",
                "entered",
            )
        if self.entered and self.entered > self.time:
            raise invalid(
                f"entered ({self.entered:g}) must be at most time ({self.time:g}). "
                "Give both as the unit's age since it was new, not as time under watch.",
                "entered",
            )
        return self


class LifeTestPlan(Input):
    """A life test under Type-II unified hybrid censoring. Leave terms out for the simpler schemes."""

    units: PositiveCount = Field(description="Number of units put on test (n).")
    min_failures: PositiveCount | None = Field(
        None, description="Number of failures that the test waits for, however long it takes (l)."
    )
    target_failures: PositiveCount | None = Field(
        None, description="Number of failures at which the test may stop (r)."
    )
    min_time: Positive | None = Field(None, description="The test runs at least this long (T1), in time units.")
    max_time: Positive | None = Field(
        None, description="The test stops here once min_failures have failed (T2), in time units."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min_failures and self.target_failures and self.min_failures >= self.target_failures:
            raise invalid(
                f"min_failures ({self.min_failures}) must be below target_failures ({self.target_failures}).",
                "min_failures",
            )
        for name, failures in (("target_failures", self.target_failures), ("min_failures", self.min_failures)):
            if failures and failures > self.units:
                raise invalid(f"{name} ({failures}) must be at most units ({self.units}).", name)
        if self.min_time and self.max_time and self.min_time >= self.max_time:
            raise invalid(f"min_time ({self.min_time:g}) must be below max_time ({self.max_time:g}).", "min_time")
        return self

    def _stop(self, failures: list[float]) -> tuple[float, StopCase | None]:
        """The stop time max(T1, X_l, min(X_r, T2)), infinite if the test is not over, and its case."""
        ordered = sorted(failures)

        def time_of(rank: int | None) -> float | None:
            if rank is None:
                return None
            return ordered[rank - 1] if rank <= len(ordered) else math.inf

        x_l, x_r = time_of(self.min_failures), time_of(self.target_failures)
        t1, t2 = self.min_time, self.max_time
        early = min(filter(None, (x_r, t2)), default=None)
        time = max(filter(None, (t1, x_l, early)), default=ordered[-1] if ordered else math.inf)
        if not (x_l and x_r and t1 and t2):
            return time, None
        if x_r <= t1:
            return time, "I"
        if x_l <= t1:
            return time, "II" if x_r <= t2 else "III"
        if x_l <= t2:
            return time, "IV" if x_r <= t2 else "V"
        return time, "VI"


class Cohort(Input):
    """Units that went into service together, and how many came back in each period since."""

    shipped: Count = Field(description="Number of units that went into service.")
    returns: list[Count] = Field(
        default_factory=list, description="Number of units returned in the first period, the second, and so on."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(self.returns) > self.shipped:
            raise invalid(
                f"The returns add up to {sum(self.returns)}, more than the {self.shipped} shipped. "
                "Give each period's own returns, not a running total.",
                "returns",
            )
        return self


def count_rows(data: Any) -> int:
    """In life data that is yet to be validated."""
    if not isinstance(data, dict):
        return 0
    lists = [data.get(name) for name in ("failures", "suspensions", "observations", "cohorts")]
    if isinstance(lists[-1], list):
        lists += [cohort.get("returns") for cohort in lists[-1] if isinstance(cohort, dict)]
    return sum(len(rows) for rows in lists if isinstance(rows, list))


class LifeData(Input):
    """What is known of the product's life. Any mix, but a test plan goes with failures alone."""

    failures: list[Positive] = Field(default_factory=list, description="Ages at failure, in time units.")
    suspensions: list[NonNegative] = Field(
        default_factory=list, description="Ages of units that still work, in time units."
    )
    observations: list[Observation] = Field(default_factory=list, description="Counted and inspected units.")
    test_plan: LifeTestPlan | None = Field(None, description="The test that the failures came from.")
    cohorts: list[Cohort] = Field(default_factory=list, description="The rows of a shipments-and-returns chart.")
    period_length: Positive = Field(1, description="Length of a cohort's period, in time units.")
    returns_at: ReturnsAt = Field(
        "interval", description="interval: a return failed at some time in its period. period_end: exactly at its end."
    )
    covered_until: Positive | None = Field(
        None, description="The age past which a failure does not come back, as when cover ends, in time units."
    )
    sales_lag: Lag | None = Field(None, description="With cohorts: the periods from a unit's shipment to its sale.")
    reporting_lag: Lag | None = Field(
        None, description="With cohorts: the periods from a failure to the record of its claim."
    )

    @model_validator(mode="before")
    @classmethod
    def _count_rows(cls, value: Any, info: ValidationInfo) -> Any:
        """Counted before the rows are validated, so that too many are refused quickly."""
        rows, most = count_rows(value), limits_of(info).rows
        if rows > most:
            raise invalid(
                f"There are {rows:,} rows of life data, and the limit is {most:,}. "
                "Merge equal rows into observations with a count."
            )
        return value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.returns_at != "interval" and not self.cohorts:
            raise invalid("returns_at applies only to cohorts. Add cohorts, or remove it.", "returns_at")
        if self.test_plan:
            self._check_test(self.test_plan)
        elif not (self.failures or self.suspensions or self.observations or any(c.shipped for c in self.cohorts)):
            raise invalid("There is no life data. Give failures, suspensions, observations or cohorts.")
        if self.sales_lag or self.reporting_lag:
            self._check_lags()
        return self

    def _check_lags(self) -> None:
        lags = {name: lag for name in ("sales_lag", "reporting_lag") if (lag := getattr(self, name))}
        named = joined(map(Named, lags), " and ")
        if not self.cohorts:
            raise invalid(refusals.LAG_WITHOUT_COHORTS(lags=named), min(lags))
        for name in ("failures", "suspensions", "observations"):
            if getattr(self, name):
                raise invalid(f"A lag goes with cohorts alone. Remove {name}, or {named.words()}.", name)
        if self.returns_at != "interval":
            raise invalid(
                f"A lag needs returns that are read as intervals. Remove returns_at, or {named.words()}.", "returns_at"
            )
        longest_mean = MOST_MEAN_PERIODS * self.period_length
        for name, lag in lags.items():
            if (lag.mean or 0) > longest_mean:
                raise invalid(
                    refusals.LAG_TOO_LONG(
                        mean=lag.mean, most=MOST_MEAN_PERIODS, period=self.period_length, longest=longest_mean
                    ),
                    name,
                    "mean",
                )
        delay, longest = _delay_in(self), max(len(cohort.returns) for cohort in self.cohorts)
        if longest > MOST_LAGGED_PERIODS:
            raise invalid(
                f"With a lag a cohort may have {MOST_LAGGED_PERIODS:,} periods, and one has {longest:,}. "
                "Use longer periods.",
                "cohorts",
            )
        covered = np.ones(periods_of_cover(self.covered_until, self.period_length, longest + 1))
        impossible = np.flatnonzero(np.convolve(delay > 0, covered)[:longest] == 0).tolist()
        for row, cohort in enumerate(self.cohorts):
            for index in impossible:
                if index >= len(cohort.returns):
                    break
                if cohort.returns[index]:
                    raise invalid(
                        refusals.RETURN_OUT_OF_REACH(period=index + 1, lags=named),
                        *("cohorts", row, "returns", index),
                    )

    def _check_test(self, plan: LifeTestPlan) -> None:
        for name in ("suspensions", "observations", "cohorts"):
            if getattr(self, name):
                raise invalid(
                    f"A test plan goes with failures alone, since it implies the survivors. "
                    f"Remove {name} or test_plan.",
                    name,
                )
        seen = len(self.failures)
        if seen > plan.units:
            raise invalid(
                f"There are {seen} failures but only {plan.units} units on test. "
                "Raise test_plan.units, or remove failures.",
                "failures",
            )
        if math.isinf(plan._stop(self.failures)[0]):
            short_of_minimum = plan.min_failures and plan.min_failures > seen
            awaited = plan.min_failures if short_of_minimum else plan.target_failures or 1
            raise invalid(
                f"The test is not over: its plan waits for failure number {awaited}, and {seen} are given. "
                "Add the rest, or drop test_plan and give the working units as suspensions.",
                "failures",
            )


# What stands beside curves, where a request has no rows. Its fields count as set, so a stored one is written whole.
NO_DATA = LifeData.model_construct(set(LifeData.model_fields))


def is_empty(data: Any) -> bool:
    """Of life data, validated or not."""
    blank = dict(NO_DATA)
    return isinstance(data, dict | LifeData) and all(
        name in blank and value in (None, blank[name]) for name, value in dict(data).items()
    )


def stop_of(data: LifeData) -> tuple[float, StopCase | None] | None:
    """When the life test stopped, and by which of the six cases. None without a test plan."""
    return data.test_plan._stop(data.failures) if data.test_plan else None


def _delay_in(data: LifeData) -> NDArray[np.float64]:
    return delay_of(data.sales_lag, data.reporting_lag, data.period_length)


def delay_in(data: LifeData) -> NDArray[np.float64] | None:
    """The shares of claims that are recorded 0, 1, 2, … periods late. None if none is late."""
    return delay if (data.sales_lag or data.reporting_lag) and len(delay := _delay_in(data)) > 1 else None


def rows_of(data: LifeData) -> tuple[list[float], list[float], list[Row]]:
    """The data as single failures, single suspensions, and (low, high, count) rows for all the rest.

    No age is past the end of cover. Under lags, though, the rows' ages run from shipment to a claim's record.
    """
    failures, suspensions, rows = data.failures, data.suspensions, list(_observed_rows(data))
    if data.test_plan:
        stop, _ = data.test_plan._stop(failures)
        failures = [time for time in failures if time <= stop]
        rows = [(stop, math.inf, data.test_plan.units - len(failures))]
    delay = delay_in(data)
    rows = [row for row in (*rows, *_cohort_rows(data, 0 if delay is None else len(delay) - 1)) if row[2]]
    if delay is None and (end := data.covered_until):
        rows += [(end, math.inf, late)] if (late := sum(time > end * (1 + SAME_AGE) for time in failures)) else []
        failures = [min(time, end) for time in failures if time <= end * (1 + SAME_AGE)]
        return failures, [min(age, end) for age in suspensions], [_within_cover(*row, end) for row in rows]
    return failures, suspensions, rows


def entries_of(data: LifeData) -> list[tuple[float, int]]:
    """The age and the number of the units that came under watch late."""
    end = data.covered_until or math.inf
    return [(min(seen.entered, end), seen.count) for seen in data.observations if seen.entered]


def _within_cover(low: float, high: float, count: int, end: float) -> Row:
    is_past = low > end * (1 + SAME_AGE) if low == high else low >= end * (1 - SAME_AGE)
    if is_past or high == math.inf:
        return end if is_past else low, math.inf, count
    return min(low, end), min(high, end), count


def _observed_rows(data: LifeData) -> Iterator[Row]:
    for seen in data.observations:
        if seen.status == "failed_by":
            yield seen.after or 0.0, seen.time, seen.count
        else:
            yield seen.time, seen.time if seen.status == "failed" else math.inf, seen.count


def _cohort_rows(data: LifeData, longest_lag: int) -> Iterator[Row]:
    """A return that is later than the cover and the longest lag is goodwill, and its unit counts as a survivor."""
    period, end = data.period_length, data.covered_until or math.inf
    for cohort in data.cohorts:
        returns = cohort.returns[: periods_of_cover(end, period, len(cohort.returns)) + longest_lag]
        for index, returned in enumerate(returns):
            if data.returns_at == "interval":
                yield index * period, (index + 1) * period, returned
            else:
                yield (age := min((index + 1) * period, end)), age, returned
        yield len(cohort.returns) * period, math.inf, cohort.shipped - sum(returns)
