"""Says on standard error what is being worked on, once the work has proved to be long."""

from __future__ import annotations

import sys
import threading
import time

_QUIET_SECONDS = 2.0
_SECONDS_BETWEEN_LOG_LINES = 5.0


class Progress:
    def __init__(self) -> None:
        self._message, self._start, self._done = "starting", time.monotonic(), threading.Event()
        self._terminal, self._shown, self._lock = sys.stderr.isatty(), False, threading.Lock()
        self._thread = threading.Thread(target=self._tick, daemon=True)

    def __call__(self, message: str) -> None:
        self._message = "".join(c if c.isprintable() else " " for c in message)

    def __enter__(self) -> Progress:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()
        self.print("", end="")

    def _tick(self) -> None:
        pause = _QUIET_SECONDS
        while not self._done.wait(pause):
            line = f"[{time.monotonic() - self._start:.0f} s] {self._message}"
            with self._lock:
                print(f"\r\x1b[K{line[:78]}" if self._terminal else f"{line}\n", end="", file=sys.stderr, flush=True)
                self._shown = self._terminal
            pause = 0.5 if self._terminal else _SECONDS_BETWEEN_LOG_LINES

    def print(self, text: str, end: str = "\n") -> None:
        """To standard output, without mixing with the progress line."""
        with self._lock:
            if self._shown:
                print("\r\x1b[K", end="", file=sys.stderr, flush=True)
                self._shown = False
            print(text, end=end, flush=True)
