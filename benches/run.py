#!/usr/bin/env python3
"""Print our speed beside the peers' and against each target, as a Markdown table, from one run.

Targets are ratios, because those carry from one machine to another. A missed target is marked;
the exit status is 1 only if something could not be measured.
"""

import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import speed
from key import key
from lsp import keystrokes
from measure import Failure, at_least, at_most, figure, heading, median, row, same_bytes, timed
from peers import CORES
from quality import quality
from workload import BUDGET_MIB, Workload


def planning(work: Workload) -> None:
    for name in ("check", "timeline"):
        at_most(f"`{name}` on `50min`", median(*work.command(name, work.script("50min"))).seconds, 0.5, " s")


def lavapipe(work: Workload) -> None:
    drivers = os.pathsep.join(map(str, Path("/usr/share/vulkan/icd.d").glob("lvp_icd*.json")))
    if not drivers:
        raise Failure("lavapipe is not installed")
    command = work.render(work.script("1min"), work.scratch / "gpu.mp4", work.scratch / "gpu.cache", "--backend", "gpu")
    run = timed(*command, "--to", "10s", environment={"VK_ICD_FILENAMES": drivers, "VK_DRIVER_FILES": drivers})
    row("First 10 s of `1min`, `--backend gpu` on lavapipe, a software driver", str(run.lap))


def write_season(work: Workload, name: str, episodes: int, length: int) -> list[Path]:
    """Stretches of `50min`, so that no two episodes are alike. They overlap only where they must."""
    lines = work.lines("50min")
    step = min(length, (len(lines) - length) // (episodes - 1))
    starts = range(0, episodes * step, step)
    return [work.write(f"{name}/{start:04}", lines[start : start + length]) for start in starts]


def season_command(work: Workload, name: str, *options: str) -> list[object]:
    folder = work.scratch / name
    return work.command("season", folder, "-o", f"{folder}.out", "--cache-dir", f"{folder}.cache", *options)


def season(work: Workload) -> None:
    scripts = write_season(work, "ten", 10, len(work.lines("1min")))
    together = timed(*season_command(work, "ten"))
    row("Ten 1-minute episodes as a season", f"{figure(together.seconds)} s")
    at_most("The season's peak memory", together.peak_mib, BUDGET_MIB, " MiB")
    pairs = [(work.scratch / f"lone-{s.stem}.mp4", work.scratch / f"ten.out/{s.stem}.mp4") for s in scripts]
    renders = zip(scripts, pairs, strict=True)
    apart = sum(timed(*work.render(script, lone, work.scratch / "lone.cache")).seconds for script, (lone, _) in renders)
    row("The same as ten renders", f"{figure(apart)} s")
    at_least("The season against ten renders", apart / together.seconds, 1.15, "x")
    same_bytes("The season's bytes against the lone renders'", pairs)


def long_season(work: Workload) -> None:
    episodes = len(write_season(work, "many", 200, len(work.lines("1min"))))
    run = timed(*season_command(work, "many", "--subtitles", "soft"))
    at_most(f"A season of {episodes} 1-minute episodes, soft subtitles, peak memory", run.peak_mib, BUDGET_MIB, " MiB")


def preview(work: Workload) -> None:
    command = work.command("preview", work.script("1min"), "--size", "960x540", "--backend", "cpu", "--measure", 30)
    report = timed("xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x720x24", *command).report
    at_most("`preview` under Xvfb, first frame", report["first_frame_seconds"], 2, " s")
    shown, due = report["frames_shown"], report["frames_due"]
    measured = f"{figure(report['fps'])} fps, {shown} of {due} frames"
    row("`preview` at 960x540 on the CPU", measured, "30 fps: 99% of the frames", shown >= 0.99 * due)


def scaling(work: Workload) -> None:
    lines = work.lines("50min")
    words = [word for line in lines for word in line.split()[1:] if not word.startswith("[")]
    shapes = {
        f"{len(lines):,} and {10 * len(lines):,} lines": (lines, lines * 10),
        f"one line of {len(words):,} and of {10 * len(words):,} words": tuple(
            [f"ana: {' '.join(words * times)}"] for times in (1, 10)
        ),
    }
    for what, scripts in shapes.items():
        small, large = (median(*work.command("timeline", work.write("scaled", s), "--json")) for s in scripts)
        growth = max(large.seconds / small.seconds, large.peak_mib / small.peak_mib)
        measured = " and ".join(f"{figure(run.seconds)} s in {run.peak_mib:.0f} MiB" for run in (small, large))
        # A fifth over ten times is allowed for noise.
        row(f"`timeline` on {what}", measured, "linear: at most 12x", growth <= 12)


def slow_peer(peer: str, name: str) -> Callable[[Workload], None]:
    def measure(work: Workload) -> None:
        script = work.script("1min")
        row(f"`1min` against {name}", f"{figure(work.cold('1min', script).fps / work.peer(peer, script).fps)}x")

    return measure


USUAL: dict[str, Callable[[Workload], None]] = {
    "5min": speed.five_minutes,
    "1min": speed.one_minute,
    "50min": speed.fifty_minutes,
    "takes": speed.long_takes,
    "demo": speed.demo,
    "quality": quality,
    "check": planning,
    "lsp": keystrokes,
    "scaling": scaling,
    "preview": preview,
    "gpu": lavapipe,
    "season": season,
    "long-season": long_season,
    "key": key,
}
ALL = USUAL | {"melt": slow_peer("melt", "MLT"), "moviepy": slow_peer("moviepy", "MoviePy")}


def names(text: str) -> list[str]:
    if unknown := [name for name in text.split(",") if name not in ALL]:
        raise argparse.ArgumentTypeError(f"no benchmark is named {unknown[0]}; there are {', '.join(ALL)}")
    return text.split(",")


def default_pack() -> Path:
    pack = Path(__file__).resolve().parent.parent / "target/bench-pack"
    # The scripts are written last, so a pack that has them is whole.
    if not (pack / "50min.foreigners").exists():
        print(f"Writing the reference workload to {pack}, which takes a few minutes.", file=sys.stderr)
        subprocess.run([sys.executable, Path(__file__).with_name("make_pack.py"), pack], check=True)
    return pack


def machine() -> str:
    facts = Path("/proc/cpuinfo")
    models = re.findall(r"^model name\s*: (.*)", facts.read_text(), re.M) if facts.exists() else []
    return f"{CORES} cores of {models[0] if models else platform.machine()}, at a load of {os.getloadavg()[0]:.1f}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, required=True, help="a release build of foreigners")
    parser.add_argument("--pack", type=Path, help="a folder written by make_pack.py (default: target/bench-pack)")
    choice = f"some of {', '.join(ALL)}, parted by commas (default: all but the last two, which are slow)"
    parser.add_argument("--only", type=names, default=list(USUAL), help=choice)
    arguments = parser.parse_args()
    pack = arguments.pack or default_pack()
    if not (pack / "50min.foreigners").exists():
        parser.error(f"{pack} is not a folder written by make_pack.py")

    print(f"{' '.join(timed(arguments.program, '--version').stdout.split())} on {machine()}.\n")
    heading()
    failures = []
    with tempfile.TemporaryDirectory(prefix="foreigners-bench") as scratch:
        work = Workload(arguments.program.resolve(), pack.resolve(), Path(scratch))
        for name in arguments.only:
            try:
                ALL[name](work)
            except (Failure, subprocess.CalledProcessError) as failure:
                row(name, "could not be measured", "", False)
                failures.append(failure)
    for problem in failures:
        print(f"\nerror: {problem}", file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
