"""The two kinds of failure that users see as a message and not as a traceback."""

import difflib
import errno
from collections.abc import Iterable


class VenuemixError(Exception):
    """Base of the errors that venuemix raises on purpose."""


class InputError(VenuemixError, ValueError):
    """A fault in a config or a data file. The message names the file, the place and the mend."""


class ConvergenceError(VenuemixError, ArithmeticError):
    """A solver did not reach its tolerance, so it has no number to give."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that names the nearest known word, or nothing where none is near."""
    nearest = difflib.get_close_matches(word, list(known), n=1, cutoff=0.6)
    return f" Did you mean '{nearest[0]}'?" if nearest else ""


def listing(words: Iterable[str], most: int = 12) -> str:
    """Words for a message, cut short so that a damaged file cannot flood the terminal."""
    items = [word if len(word) <= 40 else word[:40] + "…" for word in words]
    shown = ", ".join(repr(word) for word in items[:most])
    return shown + (f" and {len(items) - most} more" if len(items) > most else "")


def explained(error: BaseException, writing_to: object) -> str | None:
    """The message for a fault that the user can mend; None for a fault in venuemix itself."""
    again = "then run again: the stages that finished are kept."
    if isinstance(error, VenuemixError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"{writing_to}: out of memory. Lower compute.memory_mb or give the job more, {again}"
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
        return f"{writing_to}: out of disk space or over a limit on file size. Free some space, {again}"
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}. Mend that, {again}"
    return None
