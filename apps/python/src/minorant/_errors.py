from ._results import Minimum


class MinorantError(RuntimeError):
    """The solver could not run, or has failed."""


class InputError(MinorantError, ValueError):
    """The problem, a file or an option cannot be used."""


class OracleError(InputError):
    """An oracle gave an answer that cannot be used."""

    minorant_result: Minimum | None = None
    """The best point before that answer, if any. An exception that an oracle raises gets this attribute too."""
