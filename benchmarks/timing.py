"""The best of a few runs, each in a fresh process, so that no cache helps."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
from collections.abc import Sequence


def best_time(command: Sequence[str], script: str = "", runs: int = 3) -> tuple[float, str]:
    """The program prints `seconds S result R`. Start-up is not counted."""
    if not shutil.which(command[0]):
        sys.exit(f"{command[0]} is not installed; see docs/benchmarks.md")
    found = []
    for _ in range(runs):
        output = subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout
        if not (line := re.search(r"^seconds\s+([\d.e+-]+)\s+result\s+(.*)", output, re.MULTILINE)):
            sys.exit(f"{command[0]} printed no timing:\n{output[-2000:]}")
        found.append((float(line[1]), line[2].strip()))
    return min(found)


def compare(task: str, peer: str, ours: tuple[float, str], theirs: tuple[float, str], target: float) -> bool:
    if ours[1] != theirs[1]:
        sys.exit(f"{task}: the results differ: {ours[1]} and {theirs[1]}")
    ratio = theirs[0] / ours[0]
    print(f"{task}: symdyn {ours[0]:.3f} s, {peer} {theirs[0]:.3f} s, ratio {ratio:.1f} (target {target:g})")
    return ratio >= target
