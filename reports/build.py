"""Rebuilds the reports in this folder from the studies in studies/."""

import sys
from pathlib import Path

from symdyn.cli import main

HERE = Path(__file__).parent
STUDIES = ("paz-holling2", "barran-consumers", "huenchucona-scenarios", "martinez-scaled")

if __name__ == "__main__":
    commands = (["report", str(HERE / "studies" / f"{name}.toml"), "-o", str(HERE / f"{name}.md")] for name in STUDIES)
    sys.exit(max(map(main, commands)))
