"""Writes files whole or not at all."""

from __future__ import annotations

import os
from pathlib import Path

from .errors import InputError


def check_writable(path: Path, inputs: tuple[Path, ...] = ()) -> None:
    """Before any long work."""
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist")
    if path.is_dir():
        raise InputError(f"{path}: this is a folder\nName a file inside it.")
    if path.exists() and any(path.samefile(other) for other in inputs):
        raise InputError(f"{path}: this is the input\nChoose another name for the output.")


def write_whole(path: Path, content: str | bytes) -> None:
    path = path.resolve()
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
        if path.exists():
            scratch.chmod(path.stat().st_mode)
        scratch.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        scratch.unlink(missing_ok=True)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: the folder cannot be made: {error.strerror}") from None
