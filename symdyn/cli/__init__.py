"""The command line. Each command imports what it needs, so that `--help` is instant."""

from __future__ import annotations

import argparse
import io
import math
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from ..errors import InputError

_STUDY = "a study file, or the name of a built-in study"


def _seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = 0
    if not (value > 0 and math.isfinite(value)):
        raise argparse.ArgumentTypeError(f"`{text}` is not a positive number of seconds")
    return value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="symdyn", allow_abbrev=False, description="Qualitative analysis of dynamical systems, with proofs."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, handler: str, summary: str, epilog: str | None = None) -> argparse.ArgumentParser:
        found = commands.add_parser(name, help=summary, description=summary, epilog=epilog, allow_abbrev=False)
        found.set_defaults(handler=handler)
        return found

    report = command("report", "report:run", "write the derivation of a study")
    report.add_argument("study", metavar="STUDY", help=_STUDY)
    report.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help=".md or .tex (default: Markdown on standard output)"
    )
    report.add_argument("--fragment", action="store_true", help="leave out the preamble and the title, for \\input")
    report.add_argument(
        "--templates", type=Path, metavar="DIR", help="templates and sentences that replace the built-in ones"
    )
    report.add_argument("--system", default="main", metavar="NAME", help="analyse only this derived system, in full")
    report.add_argument(
        "--parameter",
        action="append",
        default=[],
        metavar="NAME",
        help="look only for bifurcations in this parameter; may be repeated",
    )
    report.add_argument("--timeout", type=_seconds, default=60.0, metavar="SECONDS", help="for each step (default: 60)")

    statuses = "Exit status: 0 all as expected, 1 one is not, 2 bad input, 3 the only shortfall is `undecided`."
    verify = command("verify", "verify:run", "prove or refute the claims of a study", statuses)
    verify.add_argument("study", metavar="STUDY", help=f"{_STUDY}; or a .tex or .md file with symdyn comments")
    verify.add_argument("-o", "--output", type=Path, metavar="FILE", help="write an audit report, .md or .tex")
    verify.add_argument("--junit", type=Path, metavar="FILE", help="write the verdicts as JUnit XML")
    verify.add_argument("--certificates", type=Path, metavar="DIR", help="write each proof and counterexample as JSON")
    verify.add_argument("--show", action="store_true", help="show how each claim was read")
    verify.add_argument("--json", action="store_true", help="print the verdicts as one JSON object")
    verify.add_argument(
        "--timeout", type=_seconds, default=30.0, metavar="SECONDS", help="for each claim (default: 30)"
    )
    verify.add_argument("--tag", action="append", default=[], help="only claims with this tag; may be repeated")
    verify.add_argument("--id", action="append", default=[], help="only this claim; may be repeated")

    check = command(
        "check", "check:run", "recheck certificates", "Exit status: 0 none is rejected, 1 one is, 2 bad input."
    )
    check.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="a certificate, or a folder of them")

    command("list", "library:show", "list the built-in studies")
    new = command("new", "library:new", "start a study file")
    new.add_argument("file", nargs="?", type=Path, metavar="FILE", help="default: standard output")
    new.add_argument(
        "--from", dest="source", default="rosenzweig-macarthur", metavar="NAME", help="the built-in study to copy"
    )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    module, _, function = arguments.handler.partition(":")
    sys.setrecursionlimit(10_000)
    sys.set_int_max_str_digits(0)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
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
