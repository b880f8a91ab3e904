"""The command line. Each command imports what it needs, so that `--help` is instant."""

from __future__ import annotations

import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module

from ..errors import InputError
from .arguments import parser

_WORK = {"report": "derive.report", "verify": "audit.diagnosis", "handout": "teach.sheet", "grade": "teach.marking"}


def _workers_for(command: str) -> AbstractContextManager[None]:
    from ..workers import warmed_up

    return warmed_up(f"symdyn.{_WORK[command]}") if command in _WORK else nullcontext()


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    module, _, function = arguments.handler.partition(":")
    sys.setrecursionlimit(10_000)
    sys.set_int_max_str_digits(0)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _workers_for(arguments.command):
            return getattr(import_module(f".{module}", __name__), function)(arguments)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    finally:
        signal.signal(signal.SIGTERM, previous)
