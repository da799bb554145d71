"""The error that a valid request can still end in."""


class StudyError(Exception):
    """A study that has no answer. `code` is stable; `detail` names the cause and the cure."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail

    def __str__(self) -> str:
        return self.detail
