"""Progress of long stages, on standard error."""

import sys
from collections.abc import Iterable
from typing import Any

QUIET_SECONDS = 5


def progress_bar(label: str, unit: str, items: Iterable[Any] | None = None, total: int | None = None) -> Any:
    """A tqdm bar that shows only once the work has taken a few seconds."""
    from tqdm import tqdm

    seconds = 0.5 if sys.stderr.isatty() else 15  # a log file keeps every redraw
    return tqdm(items, label, total, leave=False, unit=f" {unit}", delay=QUIET_SECONDS, mininterval=seconds)
