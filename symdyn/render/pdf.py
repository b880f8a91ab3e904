"""Compiles LaTeX with the user's own TeX, in a scratch folder and with shell escape off."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError

_SECONDS = 600


def engine(path: Path) -> str:
    if not (found := shutil.which("pdflatex")):
        hint = "Install TeX Live or MiKTeX, or write .html, which needs no TeX, or .tex to compile elsewhere."
        raise InputError(f"{path}: a PDF needs pdflatex, and it is not on the PATH\n{hint}")
    return found


def compiled(path: Path, text: str, figures: Mapping[str, bytes]) -> bytes:
    command = [engine(path), "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "document.tex"]
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in {**figures, "document.tex": text.encode()}.items():
            Path(scratch, name).parent.mkdir(exist_ok=True)
            Path(scratch, name).write_bytes(content)
        for _ in range(2):  # the second run fills in the references
            try:
                run = subprocess.run(
                    command,
                    cwd=scratch,
                    env={"SOURCE_DATE_EPOCH": "0", **os.environ},
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=_SECONDS,
                )
            except (OSError, subprocess.TimeoutExpired) as error:
                raise InputError(f"{path}: pdflatex did not finish: {error}") from None
            if run.returncode:
                lines = run.stdout.decode(errors="replace").splitlines()
                cause = next((line[2:] for line in lines if line.startswith("! ")), "it gave no reason")
                raise InputError(f"{path}: pdflatex failed: {cause}\nWrite a .tex file, and compile it to see the log.")
        return Path(scratch, "document.pdf").read_bytes()
