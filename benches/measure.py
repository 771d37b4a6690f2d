"""Timing a command, and printing what was found as rows of a Markdown table."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


class Failure(Exception):
    """A command that was to be measured did not succeed."""


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mib: float
    stdout: str
    stderr: str

    @property
    def report(self) -> Any:
        return json.loads(self.stdout)

    @property
    def fps(self) -> float:
        return float(self.report["frames"]) / self.seconds


def timed(*command: object, environment: Mapping[str, str] | None = None) -> Run:
    """Wall time from start to exit, and the largest resident size."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        start = time.perf_counter()
        child = subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, env={**os.environ, **(environment or {})}
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        # Linux counts kibibytes, and macOS bytes.
        run = Run(
            seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), stdout.read(), stderr.read()
        )
    if child.returncode:
        raise Failure(f"{' '.join(words)} exited with {child.returncode}\n{run.stderr[-2000:]}")
    return run


def median(*command: object) -> Run:
    """The middle of five runs, for commands so short that one run is mostly noise."""
    return sorted((timed(*command) for _ in range(5)), key=lambda run: run.seconds)[2]


def heading() -> None:
    print("| Work | Measured | Target | |\n|---|---|---|---|", flush=True)


def row(work: str, measured: str, target: str = "", met: bool | None = None) -> None:
    verdict = {None: "", True: "met", False: "**missed**"}[met]
    print(f"| {work} | {measured} | {target} | {verdict} |", flush=True)


def at_least(work: str, value: float, bound: float, unit: str) -> None:
    row(work, f"{figure(value)}{unit}", f"at least {bound:g}{unit}", value >= bound)


def at_most(work: str, value: float, bound: float, unit: str) -> None:
    row(work, f"{figure(value)}{unit}", f"at most {bound:g}{unit}", value <= bound)


def figure(value: float) -> str:
    """Three significant digits, and never an exponent."""
    return f"{value:.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.{2 if value >= 1 else 3}f}"
