"""Two clusters, and the rule that every call gets the same answer from both."""

from __future__ import annotations

import argparse
import collections
import faulthandler
import os
import re
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from typing import Any, NoReturn, TypeVar

import rados
from monitor_commands import mon_json

DEADLINE_SECONDS = int(os.environ.get("DEADLINE_SECONDS", "60"))
HANG_SECONDS = 2 * DEADLINE_SECONDS

S = TypeVar("S", bound="Side | None")
T = TypeVar("T")
# The name and errno of an exception of the bindings.
Raised = tuple[str, int | None]


class Side:
    """One cluster with a connected client. `CONF[,PROFILE]` makes its pools erasure-coded."""

    def __init__(self, spec: str, label: str) -> None:
        self.conf, _, self.profile = spec.partition(",")
        self.label = label
        self.cluster = self.connect()

    def connect(self, **options: object) -> rados.Rados:
        cluster = rados.Rados(conffile=self.conf, **options)
        cluster.connect()
        return cluster

    def mon(self, prefix: str, **arguments: object) -> Any:
        return mon_json(self.cluster, prefix, **arguments)

    def create_pool(self, purpose: str) -> str:
        """Both sides may be one cluster, so the name says which side the pool is for."""
        name = f"{purpose}-{os.getpid()}-{self.label}"
        kind = {"pool_type": "erasure", "erasure_code_profile": self.profile} if self.profile else {}
        self.mon("osd pool create", pool=name, pg_num=4, pgp_num=4, **kind)
        self.cluster.wait_for_latest_osdmap()
        return name

    def run_tool(self, program: str, *words: object) -> subprocess.CompletedProcess[bytes]:
        command = [program, "-c", self.conf, *map(str, words)]
        return subprocess.run(command, capture_output=True, timeout=DEADLINE_SECONDS, check=False)

    def tool(self, program: str, *words: object) -> tuple[int, str]:
        """Runs a stock tool, and returns its exit code and output."""
        done = self.run_tool(program, *words)
        return done.returncode, done.stdout.decode(errors="replace")


def answer(call: Callable[[S], T], side: S) -> T | Raised:
    # The bindings wait for ever, so this is how a call that gets no answer shows itself.
    faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
    try:
        return call(side)
    except Exception as error:
        # What the bindings raise is an answer; anything else is a fault of the test.
        if not traceback.extract_tb(error.__traceback__)[-1].filename.endswith(".pyx"):
            raise
        return type(error).__name__, getattr(error, "errno", None)


def brief(value: object, limit: int = 600) -> str:
    text = re.sub(r"(.)\1{49,}", r"\1...", repr(value))
    return text if len(text) <= limit else f"{text[:limit]}... ({len(text)} characters)"


def is_data(value: object) -> bool:
    return isinstance(value, (str, bytes, int, tuple, list, dict))


def without_bulk(value: object) -> object:
    if isinstance(value, (tuple, list)):
        return type(value)(map(without_bulk, value))
    return f"<{len(value)} bytes>" if isinstance(value, bytes) and len(value) > 64 else value


def describe(call: Callable[[Side], object]) -> str:
    """The test method that made a call, with the values that the call captured."""
    code = call.__code__
    captured = zip(code.co_freevars, call.__closure__ or ())
    values = [f"{name}={brief(without_bulk(cell.cell_contents), 400)}" for name, cell in captured if is_data(cell.cell_contents)]
    return f"{code.co_qualname.split('.<locals>')[0]}:{code.co_firstlineno} {' '.join(values)}"


def differences(expected: object, actual: object, where: str = "answer") -> Iterator[str]:
    if isinstance(expected, (tuple, list)) and type(expected) is type(actual) and len(expected) == len(actual):
        for index, parts in enumerate(zip(expected, actual)):
            yield from differences(*parts, f"{where}[{index}]")
    elif expected != actual:
        yield f"{where}: expected {brief(expected)}, got {brief(actual)}"


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.02)


class Pair:
    def __init__(self) -> None:
        parser = argparse.ArgumentParser()
        parser.add_argument("expected", help="CONF[,PROFILE] of the cluster that is the standard")
        parser.add_argument("actual", help="CONF[,PROFILE] of the cluster under test")
        parser.add_argument("--seed", type=int, default=1)
        parser.add_argument("--rounds", type=int, default=1000)
        parser.add_argument("--random-only", action="store_true", help="leave out the fixed scenarios")
        parser.add_argument("--verbose", action="store_true", help="print every call and its answer")
        parser.add_argument("--keep-going", action="store_true", help="report every difference, not just the first")
        self.options = parser.parse_args()
        self.sides = [Side(self.options.expected, "a"), Side(self.options.actual, "b")]
        self.history = collections.deque(maxlen=12)
        self.compared = 0
        self.differences = 0

    def each(self, action: Callable[[Side], T]) -> list[T]:
        """Set-up, whose failure is not an answer."""
        return [action(side) for side in self.sides]

    def same(self, call: Callable[[Side], T]) -> T | Raised:
        expected, actual = (answer(call, side) for side in self.sides)
        self.history.append(f"{describe(call)} -> {brief(expected, 100)}")
        if self.options.verbose:
            print(self.history[-1], flush=True)
        self.compared += 1
        if expected != actual:
            self.fail(expected, actual)
        return expected

    def same_in_the_end(self, call: Callable[[Side], T]) -> T | Raised:
        """For what settles in the background."""
        deadline = time.monotonic() + DEADLINE_SECONDS
        while time.monotonic() < deadline:
            expected, actual = (answer(call, side) for side in self.sides)
            if expected == actual:
                self.compared += 1
                return expected
            time.sleep(0.1)
        return self.same(call)

    def fail(self, expected: object, actual: object) -> None:
        self.differences += 1
        print(*(list(self.history)[-1:] if self.options.keep_going else self.history), sep="\n", file=sys.stderr)
        print(*differences(expected, actual), sep="\n", file=sys.stderr)
        print(f"answer {self.compared} differs, seed {self.options.seed}", file=sys.stderr, flush=True)
        if not self.options.keep_going:
            self.finish()

    def finish(self) -> NoReturn:
        print(f"{self.compared - self.differences} answers matched", flush=True)
        # The bindings' destructors can wait for ever on what is still open.
        os._exit(1 if self.differences else 0)
