"""`symdyn check`."""

from __future__ import annotations

import json
from argparse import Namespace
from collections import Counter

from ..checker.certificate import check
from ..checker.polynomials import Rejected
from ..errors import InputError


def run(arguments: Namespace) -> int:
    files = [file for path in arguments.paths for file in (sorted(path.rglob("*.json")) if path.is_dir() else [path])]
    if not files:
        raise InputError("there are no certificates there\nWrite them with `symdyn verify --certificates DIR`.")
    counts = Counter[str]()
    for file in files:
        try:
            certificate = json.loads(file.read_bytes())
        except OSError as error:
            raise InputError(f"{file}: cannot be read: {error.strerror}") from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"{file}: this is not JSON: {error}") from None
        try:
            trusted = check(certificate)
            status, note = ("trusted", "; ".join(dict.fromkeys(trusted))) if trusted else ("rechecked", "")
        except Rejected as error:
            status, note = "rejected", str(error)
        counts[status] += 1
        print("".join(c if c.isprintable() else " " for c in f"{status:<10} {file}" + (f": {note}" if note else "")))
    print("\n" + ", ".join(f"{counts[status]} {status}" for status in ("rechecked", "trusted", "rejected")))
    return int(counts["rejected"] > 0)
