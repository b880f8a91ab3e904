import os
import shutil
import subprocess

import pytest

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture
def pdflatex():
    """Compiles a file, and returns the log."""
    if not shutil.which("pdflatex"):
        if os.environ.get("CI"):
            pytest.fail("pdflatex is needed in CI")
        pytest.skip("pdflatex is not installed")

    def compiled(path):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name]
        for _ in range(2):
            run = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace")
            assert run.returncode == 0, run.stdout[-2000:]
        return run.stdout

    return compiled
