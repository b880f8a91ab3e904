"""`symdyn list` and `symdyn new`."""

from __future__ import annotations

import sys
import tomllib
from argparse import Namespace

from ..errors import InputError
from ..files import check_writable, write_whole
from ..library import built_in, find


def show(arguments: Namespace) -> int:
    studies = built_in()
    for name, path in studies.items():
        print(f"{name:<{max(map(len, studies))}}  {tomllib.loads(path.read_text(encoding='utf-8'))['title']}")
    return 0


def new(arguments: Namespace) -> int:
    source = find(arguments.source)
    if source not in built_in().values():
        raise InputError(f"{source}: `--from` takes the name of a built-in study\n`symdyn list` shows them.")
    text, path = source.read_text(encoding="utf-8"), arguments.file
    if path is None:
        print(text, end="")
        return 0
    path = path if path.suffix or path.is_dir() else path.with_suffix(".toml")
    check_writable(path)
    if path.exists():
        raise InputError(f"{path}: this file exists\nChoose another name, or remove it first.")
    write_whole(path, text)
    print(f"wrote {path}; edit it, then run: symdyn report {path} -o {path.with_suffix('.md')}", file=sys.stderr)
    return 0
