"""Timing a command, and printing what was found as rows of a Markdown table."""

import filecmp
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROUNDS = 3


class Failure(Exception):
    """A command that was to be measured did not succeed."""


@dataclass(frozen=True)
class Lap:
    """One render, by us or by a peer."""

    frames: int
    seconds: float
    peak_mib: float = 0

    @property
    def fps(self) -> float:
        return self.frames / self.seconds

    def __str__(self) -> str:
        return f"{figure(self.seconds)} s, {figure(self.fps)} fps"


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
    def lap(self) -> Lap:
        return Lap(self.report["frames"], self.seconds, self.peak_mib)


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


def race(runners: Mapping[str, Callable[[int], Lap]]) -> dict[str, Lap]:
    """Runs each in turn, round after round, so that a machine's drift falls on all alike. Each is told the round.

    Gives each one's median lap with the highest peak of all its laps, and prints it with their range.
    """
    laps: dict[str, list[Lap]] = {name: [] for name in runners}
    for number in range(ROUNDS):
        for name, run in runners.items():
            laps[name].append(run(number))
    medians = {}
    for name, own in laps.items():
        own.sort(key=lambda lap: lap.fps)
        middle = own[ROUNDS // 2]
        medians[name] = Lap(middle.frames, middle.seconds, max(lap.peak_mib for lap in own))
        row(name, f"{middle} ({figure(own[0].fps)} to {figure(own[-1].fps)})")
    return medians


def heading() -> None:
    print("| Work | Measured | Target | |\n|---|---|---|---|", flush=True)


def row(work: str, measured: str, target: str = "", met: bool | None = None) -> None:
    verdict = {None: "", True: "met", False: "**missed**"}[met]
    print(f"| {work} | {measured} | {target} | {verdict} |", flush=True)


def at_least(work: str, value: float, bound: float, unit: str) -> None:
    row(work, f"{figure(value)}{unit}", f"at least {bound:g}{unit}", value >= bound)


def at_most(work: str, value: float, bound: float, unit: str) -> None:
    row(work, f"{figure(value)}{unit}", f"at most {bound:g}{unit}", value <= bound)


def same_bytes(work: str, pairs: list[tuple[Path, Path]]) -> None:
    same = all(filecmp.cmp(one, other, shallow=False) for one, other in pairs)
    row(work, "identical" if same else "different", "identical", same)


def figure(value: float) -> str:
    """Three significant digits, and never an exponent."""
    return f"{value:.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.{2 if value >= 1 else 3}f}"
