"""The error that stops a command before it starts."""


class CannotStart(Exception):
    """Its text names the cause and the cure, and is all that the user is shown."""
