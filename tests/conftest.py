import os
import shutil
import subprocess

import pytest

os.environ["MPLBACKEND"] = "Agg"
# How many times as many cases the random tests try.
EFFORT = int(os.environ.get("SYMDYN_EFFORT", "1"))


@pytest.fixture
def program():
    """Finds a program. A test that lacks one is skipped, except in CI."""

    def found(name):
        if not shutil.which(name):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return shutil.which(name)

    return found


@pytest.fixture
def pdflatex(program):
    """Compiles a file, and returns the log."""
    program("pdflatex")

    def compiled(path):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name]
        for _ in range(2):
            run = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace")
            assert run.returncode == 0, run.stdout[-2000:]
        return run.stdout

    return compiled
