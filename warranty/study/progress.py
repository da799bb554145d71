"""How a long computation tells how far it has come."""

from collections.abc import Callable

# Told the stage, and the fraction of the whole that is done. It may raise to stop the work.
Progress = Callable[[str, float], None]


def never_backward(progress: Progress | None) -> Progress:
    """A fit may find that it needs more rounds than it thought, but a bar should not run backward."""
    furthest = 0.0

    def report(stage: str, fraction: float) -> None:
        nonlocal furthest
        furthest = max(furthest, fraction)
        if progress:
            progress(stage, furthest)

    return report


def between(progress: Progress, start: float, end: float) -> Progress:
    """For a step that takes this part of the whole."""
    return lambda stage, fraction: progress(stage, start + fraction * (end - start))
