"""The command line. Each command imports what it needs, so that `--help` is instant."""

from __future__ import annotations

import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from ..errors import InputError
from .arguments import parser

# What each command's workers will need.
_WORK = {
    "report": "symdyn.derive.report",
    "verify": "symdyn.audit.diagnosis",
    "handout": "symdyn.teach.sheet",
    "grade": "symdyn.teach.marking",
}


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
        from ..workers import warmed_up

        with warmed_up(_WORK.get(arguments.command)):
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
