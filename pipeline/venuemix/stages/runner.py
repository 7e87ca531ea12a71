"""Run one stage as a job: its output goes to its log too, and a fault is left where the workflow will find it."""

import importlib
import io
import json
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import IO

from venuemix.config import Config
from venuemix.errors import explained
from venuemix.stages.layout import Layout

MODULES = {
    **dict.fromkeys(("read", "part", "degrees"), "structure"),
    **dict.fromkeys(("epidemics", "options", "simulate", "summary"), "modelling"),
    **dict.fromkeys(("report", "comparison", "papers"), "reporting"),
}


class _Both(io.TextIOBase):
    def __init__(self, terminal: IO[str], log: IO[bytes]) -> None:
        self._terminal, self._log = terminal, log

    def write(self, text: str) -> int:
        with suppress(OSError):  # a full disk must not hide the message that says so
            self._log.write(text.encode(errors="replace"))
        return self._terminal.write(text)

    def flush(self) -> None:
        self._terminal.flush()

    def isatty(self) -> bool:
        return self._terminal.isatty()


def run_stage(stage: str, folder: Path, settings: str, log: Path, index: int, count: int) -> int:
    log.parent.mkdir(parents=True, exist_ok=True)
    fault_file = log.with_suffix(".error")
    fault_file.unlink(missing_ok=True)
    with log.open("wb", buffering=0) as file, redirect_stdout(both := _Both(sys.stderr, file)), redirect_stderr(both):
        try:
            run = getattr(importlib.import_module(f"venuemix.stages.{MODULES[stage]}"), stage)
            run(Layout(folder), Config.model_validate(json.loads(settings)), index, count)
            return 0
        except Exception as error:
            message = explained(error, folder)
            if message is None:
                traceback.print_exc()
                message = f"the {stage} stage failed through a fault in venuemix. Please report it with {log}."
        try:
            file.write(f"Error: {message}\n".encode(errors="replace"))
            fault_file.write_text(message, encoding="utf-8", errors="replace")
        except OSError:
            print(f"Error: {message}")
    return 1
