"""What the package raises and warns of."""


class Error(Exception):
    """Samples, a recording or an option cannot be used. The message gives the cause."""


class ServerError(Error):
    """A server refused a request. `status` is HTTP's."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message, status)
        self.status = status

    def __str__(self) -> str:
        return f"{self.args[0]} (HTTP {self.status})"


class RecordingWarning(UserWarning):
    """A flaw in a recording was read past, or an option had no effect."""
