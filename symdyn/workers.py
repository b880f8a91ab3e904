"""Runs budgeted work in processes that can be ended, since FLINT and z3 do not return on request.

A worker is a plain child interpreter. Unlike `multiprocessing`, it does not import the caller's script again, so
the Python API works in a notebook or in a script without a `__main__` guard.
"""

from __future__ import annotations

import contextlib
import faulthandler
import gc
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty, SimpleQueue
from types import TracebackType
from typing import Any, Generic, TypeVar

from .algebra.errors import Undecidable
from .errors import InputError

T = TypeVar("T")
MEMORY_LIMIT = 4 << 30
_MOST_WORKERS = 8


@dataclass
class Outcome(Generic[T]):
    """What a task yielded. If it did not finish, `failure` is "time", "memory", "killed" or an error's text."""

    values: list[T] = field(default_factory=list)
    failure: str | None = None
    seconds: float = 0


@dataclass(frozen=True)
class Curfew:
    """A task yields this when the rest of its work is optional, and gets only so many more seconds."""

    seconds: float


def _cores() -> int:
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, _MOST_WORKERS)


class _Worker:
    def __init__(self, preload: str = __name__) -> None:
        path = os.pathsep.join([str(Path(__file__).parent.parent), *filter(None, sys.path[1:])])
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {preload}; from symdyn.workers import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": path, "PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent, which then ends its workers
        )
        self.greeting = b""

    def run(self, task: Callable[..., Iterator[T]], args: tuple[Any, ...], seconds: float) -> Outcome[T]:
        assert self.process.stdin and self.process.stdout
        outcome, start = Outcome[T](), time.monotonic()
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self.process.kill)
        try:
            self.process.stdin.write(pickle.dumps((self.greeting, task, args, seconds)))
            self.process.stdin.flush()
            self.greeting = b""
            pickle.load(self.process.stdout)  # the budget starts once the task is loaded
            start = time.monotonic()
            timer.start()
            while (message := pickle.load(self.process.stdout))[0] == "value":
                if isinstance(message[1], Curfew):
                    timer.cancel()
                    seconds = min(seconds, time.monotonic() - start + message[1].seconds)
                    timer = threading.Timer(seconds - (time.monotonic() - start), self.process.kill)
                    timer.start()
                else:
                    outcome.values.append(message[1])
            if message[0] == "input":
                raise InputError(message[1])
            outcome.failure = message[1]
        except (EOFError, OSError, pickle.UnpicklingError):
            outcome.failure = "time" if time.monotonic() - start >= seconds else "killed"
            self.process.kill()
            self.process.wait()
        finally:
            timer.cancel()
        outcome.seconds = time.monotonic() - start
        if outcome.seconds >= seconds:  # the timer may have fired just now
            self.stop()
        return outcome

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with contextlib.suppress(OSError):
                pipe and pipe.close()


_SPARE: list[_Worker] = []


@contextlib.contextmanager
def warmed_up(module: str | None) -> Iterator[None]:
    """Starts workers that import the module while this process does its own imports."""
    try:
        if module:
            _SPARE.extend(_Worker(module) for _ in range(min(_cores(), 2)))
        yield
    finally:
        while _SPARE:
            _SPARE.pop().stop()


def before_the_pool(task: Callable[..., Iterator[T]], args: tuple[Any, ...], seconds: float) -> Outcome[T]:
    """One task with nothing shared, in a worker that is then kept. For use inside `warmed_up`."""
    if not _SPARE:
        _SPARE.append(_Worker())
    outcome = _SPARE[-1].run(task, args, seconds)
    if _SPARE[-1].process.poll() is not None:
        _SPARE.pop().stop()
    return outcome


class Pool:
    """Tasks are generator functions that take the shared object first. What they yield survives a timeout."""

    def __init__(self, shared: object, most: int = _MOST_WORKERS) -> None:
        self._shared = pickle.dumps(shared)
        self._idle: SimpleQueue[_Worker] = SimpleQueue()
        self._all: list[_Worker] = []
        self._lock, self._closed = threading.Lock(), False
        self._threads = ThreadPoolExecutor(min(_cores(), most))

    def __enter__(self) -> Pool:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        with self._lock:
            self._closed = True
            for worker in self._all:
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._all:
            worker.stop()

    def _run(self, task: Callable[..., Iterator[T]], args: tuple[Any, ...], seconds: float) -> Outcome[T]:
        try:
            worker = self._idle.get_nowait()
        except Empty:
            with self._lock:
                if self._closed:
                    return Outcome(failure="killed")
                self._all.append(worker := _SPARE.pop() if _SPARE else _Worker())
                worker.greeting = self._shared
        try:
            return worker.run(task, args, seconds)
        finally:
            if worker.process.poll() is None:
                self._idle.put(worker)

    def each(self, calls: Iterable[tuple[Any, ...]], seconds: float) -> Iterator[Outcome[Any]]:
        """Run each (task, *args) with its own budget. Outcomes come in the order of the calls."""
        futures = [self._threads.submit(self._run, call[0], call[1:], seconds) for call in calls]
        return (future.result() for future in futures)


def answer(shared: object, call: tuple[Any, ...], seconds: float) -> Any:
    """The last thing that one task yields. Raises `Undecidable` if there is none."""
    with Pool(shared) as pool:
        (outcome,) = pool.each([call], seconds)
    if not outcome.values:
        known = str(outcome.failure).removeprefix("Undecidable: ").removeprefix("Escape: ")
        raise Undecidable(f"no answer within {seconds:g} s" if outcome.failure == "time" else known)
    return outcome.values[-1]


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, resource.getrlimit(resource.RLIMIT_AS)[1]))


def serve() -> None:
    inbox, outbox = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    silent = open(os.devnull, "w")  # noqa: SIM115
    os.dup2(silent.fileno(), 1)  # FLINT prints there before it aborts
    sys.setrecursionlimit(10_000)
    sys.set_int_max_str_digits(0)
    _limit_memory()
    gc.set_threshold(50_000)  # the algebra makes many objects and few cycles

    def send(*message: object) -> None:
        outbox.write(pickle.dumps(message))
        outbox.flush()

    with contextlib.suppress(EOFError, BrokenPipeError):
        shared = None
        while True:
            greeting, task, args, seconds = pickle.load(inbox)
            shared = pickle.loads(greeting) if greeting else shared
            send("started")
            # If the parent is gone, nobody else will end this process. This watchdog needs no interpreter lock.
            faulthandler.dump_traceback_later(min(seconds, 1e6) + 5, exit=True, file=silent)
            try:
                for value in task(shared, *args):
                    send("value", value)
                send("done", None)
            except InputError as error:
                send("input", str(error))
            except MemoryError:
                send("done", "memory")
            except Exception as error:
                if os.environ.get("SYMDYN_DEBUG"):
                    sys.excepthook(type(error), error, error.__traceback__)
                send("done", f"{type(error).__name__}: {error}")
            faulthandler.cancel_dump_traceback_later()
