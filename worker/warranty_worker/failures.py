"""The ways in which a study fails for reasons other than its mathematics."""

from warranty.schema.result import Failure

INTERNAL = Failure(
    code="internal_error",
    detail="The study met a fault in the service, not in the request. Give the study's id to whoever runs the service.",
)


def timed_out(seconds: float) -> Failure:
    return Failure(
        code="timeout",
        detail=f"The study ran past the limit of {seconds:g} s. "
        "Lower sampler.target_ess, ask for fewer scenarios, or have WARRANTY_MAX_STUDY_SECONDS raised.",
    )


def worker_lost(attempts: int) -> Failure:
    return Failure(
        code="worker_lost",
        detail=f"The study was started {attempts} times, and its worker died each time, most likely for want of "
        "memory. Make the study smaller, or have the workers given more memory.",
    )
