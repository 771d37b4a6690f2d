#!/usr/bin/env python3
"""Print our speed beside the peers' and against each target, as a Markdown table, from one run.

Targets are ratios, because those carry from one machine to another. A missed target is marked;
the exit status is 1 only if something could not be measured.
"""

import argparse
import filecmp
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from key import key
from measure import Failure, at_least, at_most, figure, heading, median, row, timed
from peers import CORES, FPS, ffmpeg
from workload import PEER_NAMES, Workload, speed

BUDGET_MIB = 2048


def one_minute(work: Workload) -> None:
    at_least("`1min` against the ffmpeg peer", work.times("ffmpeg", "1min"), 1.2, "x")
    row("`1min` against the encoder floor", f"{figure(work.times('floor', '1min'))}x")
    at_most("`1min`, peak memory", work.cold("1min").peak_mib, BUDGET_MIB, " MiB")


def five_minutes(work: Workload) -> None:
    at_least("`5min` against the encoder floor", work.times("floor", "5min"), 0.8, "x")
    at_most("`5min`, peak memory", work.cold("5min").peak_mib, BUDGET_MIB, " MiB")
    at_least("`5min` against the ffmpeg peer", work.times("ffmpeg", "5min"), 1.7, "x")


def share_of_cold(work: Workload, what: str, seconds: float, percent: float) -> None:
    share = 100 * seconds / work.cold("5min").seconds
    row(what, f"{figure(seconds)} s, {figure(share)}%", f"at most {percent:g}% of `5min` cold", share <= percent)


def edits(work: Workload) -> None:
    work.cold("5min")
    script, movie, cache = work.script("5min"), work.scratch / "edited.mp4", work.cache("5min")
    share_of_cold(work, "`5min`, nothing changed", median(*work.render(script, movie, cache)).seconds, 3)

    # Early, so that all that follows moves; and one word longer, so that the sound changes too.
    line, edited = work.lines("5min")[1], work.scratch / "edited.foreigners"
    edited.write_text(script.read_text().replace(line, f"{line} Really.", 1))
    share_of_cold(work, "`5min`, one line edited", timed(*work.render(edited, movie, cache)).seconds, 15)


def planning(work: Workload) -> None:
    for name in ("check", "timeline"):
        share_of_cold(work, f"`{name}` on `50min`", median(*work.command(name, work.script("50min"))).seconds, 1)


def fifty_minutes(work: Workload) -> None:
    soft = ("50min", "--subtitles", "soft")
    at_least("`50min` with soft subtitles against the encoder floor", work.times("floor", *soft), 3, "x")
    at_most("`50min`, peak memory", work.cold(*soft).peak_mib, BUDGET_MIB, " MiB")


def same_bytes(what: str, pairs: list[tuple[Path, Path]]) -> None:
    same = all(filecmp.cmp(one, other, shallow=False) for one, other in pairs)
    row(what, "identical" if same else "different", "identical", same)


def little_memory(work: Workload) -> None:
    tight = ("5min", "--memory", "512MiB")
    at_most("`5min` with `--memory 512MiB`, peak memory", work.cold(*tight).peak_mib, 512, " MiB")
    work.cold("5min")
    same_bytes("Its bytes against those of the default budget", [(work.movie(*tight), work.movie("5min"))])


def draft(work: Workload) -> None:
    times = work.cold("5min").seconds / work.cold("5min", "--quality", "draft").seconds
    at_least("`5min`, draft against standard", times, 3, "x")


def lavapipe(work: Workload) -> None:
    drivers = os.pathsep.join(map(str, Path("/usr/share/vulkan/icd.d").glob("lvp_icd*.json")))
    if not drivers:
        raise Failure("lavapipe is not installed")
    command = work.render(work.script("1min"), work.scratch / "gpu.mp4", work.scratch / "gpu.cache", "--backend", "gpu")
    run = timed(*command, "--to", "10s", environment={"VK_ICD_FILENAMES": drivers, "VK_DRIVER_FILES": drivers})
    row("First 10 s of `1min`, `--backend gpu` on lavapipe, a software driver", speed(run.seconds, run.fps))


def fidelity(work: Workload) -> None:
    frames, count = work.cold("1min").report["frames"], 12
    numbers = [(2 * n + 1) * frames // (2 * count) for n in range(count)]
    still, exact, decoded = (work.scratch / name for name in ("still.y4m", "exact.yuv", "decoded.yuv"))
    with exact.open("wb") as stills:
        for number in numbers:
            timed(*work.command("frame", work.script("1min"), "--at", f"{(number + 0.5) / FPS:.3f}s", "-o", still))
            stills.write(still.read_bytes().split(b"FRAME\n", 1)[1])
    wanted = "+".join(f"eq(n,{number})" for number in numbers)
    ffmpeg("-i", work.movie("1min"), "-vf", f"select='{wanted}'", "-fps_mode", "passthrough", decoded)
    raw = ("-f", "rawvideo", "-pix_fmt", "yuv420p", "-video_size", "1920x1080", "-i")
    log = timed("ffmpeg", *raw, decoded, *raw, exact, "-lavfi", "psnr", "-f", "null", "-").stderr
    luma, mean, worst = map(float, re.findall(r"PSNR y:(\S+) .* average:(\S+) min:(\S+)", log)[-1])
    measured = f"{mean:.1f} dB (luma {luma:.1f}, worst frame {worst:.1f})"
    row(f"PSNR of `1min` against {count} of its uncompressed frames", measured)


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


def slow_peer(peer: str) -> Callable[[Workload], None]:
    return lambda work: row(f"`1min` against {PEER_NAMES[peer]}", f"{figure(work.times(peer, '1min'))}x")


USUAL: dict[str, Callable[[Workload], None]] = {
    "1min": one_minute,
    "5min": five_minutes,
    "edits": edits,
    "check": planning,
    "draft": draft,
    "psnr": fidelity,
    "scaling": scaling,
    "preview": preview,
    "gpu": lavapipe,
    "50min": fifty_minutes,
    "memory": little_memory,
    "season": season,
    "long-season": long_season,
    "key": key,
}
ALL = USUAL | {peer: slow_peer(peer) for peer in ("melt", "moviepy")}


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
