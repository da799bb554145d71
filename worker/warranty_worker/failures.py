"""The ways in which a job fails for reasons other than its mathematics."""

from warranty.schema.result import Failure
from warranty_worker.kinds import JobKind


def internal(kind: JobKind) -> Failure:
    return Failure(
        code="internal_error",
        detail=f"The {kind.name} met a fault in the service, not in the request. "
        f"Give the {kind.name}'s id to whoever runs the service.",
    )


def timed_out(kind: JobKind, seconds: float) -> Failure:
    return Failure(
        code="timeout",
        detail=f"The {kind.name} ran past the limit of {seconds:g} s. "
        f"{kind.how_to_shorten}, or have WARRANTY_MAX_{kind.name.upper()}_SECONDS raised.",
    )


def worker_lost(kind: JobKind, attempts: int) -> Failure:
    return Failure(
        code="worker_lost",
        detail=f"The {kind.name} was started {attempts} times, and its worker died each time, most likely for want of "
        f"memory. Make the {kind.name} smaller, or have the workers given more memory.",
    )
