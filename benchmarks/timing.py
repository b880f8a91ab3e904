"""Times and peak memory of fresh processes, so that no cache helps."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from threading import Thread

import psutil


def _end(process: psutil.Popen) -> None:
    for one in (*process.children(recursive=True), process):
        with suppress(psutil.Error):
            one.kill()


def best_time(command: Sequence[str], script: str = "", runs: int = 3, limit: float = 3600) -> tuple[float, str]:
    """The program prints `seconds S result R`, so start-up is not counted. At the limit the result is empty."""
    if not shutil.which(command[0]):
        sys.exit(f"{command[0]} is not installed; see docs/benchmarks.md")
    found = []
    while len(found) < runs and sum(seconds for seconds, _ in found) < 3:
        with psutil.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
            try:
                output = process.communicate(script, timeout=limit + 2)[0]
            except subprocess.TimeoutExpired:
                _end(process)
                return limit, ""
        if not (line := re.search(r"^seconds\s+([\d.e+-]+)\s+result\s+(.*)", output, re.MULTILINE)):
            sys.exit(f"{command[0]} printed no timing:\n{output[-2000:]}")
        found.append((float(line[1]), line[2].strip()))
    return min(found)


def whole_run(*arguments: str, limit: float = 3600) -> tuple[float, int, int]:
    """Of Python with these arguments: the seconds, the peak MB of all its processes together, and its status."""
    start, most = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    (waiter := Thread(target=process.wait)).start()
    while time.perf_counter() - start < limit:
        waiter.join(0.25)
        if not waiter.is_alive():
            return time.perf_counter() - start, most >> 20, process.returncode
        with suppress(psutil.Error):
            most = max(most, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
    _end(process)
    return limit, most >> 20, -1
