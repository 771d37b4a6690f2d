"""Measures what a season costs, and prints the two tables of the estimate in docs/seasons.md.

The season is really submitted, to commands that stand in for Slurm's and start nothing. So the shares are the
program's own, and the tasks that are timed are real ones. Run it on an idle machine; it takes about five minutes.
"""

import argparse
import heapq
import json
import math
import os
import random
import resource
import shutil
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import figure, timed
from workload import Workload

EPISODES = 22
MINUTES = 22
FPS = 30
CORES = 16
NODES = (4, 10, 22, 100)
# No shot of the pack is this short, and every piece of sound costs less in a submission's plan.
LEAST_SEGMENT = FPS
SOUND_PIECE_FRAMES = 9.6 * FPS
TASK_RUNS = 5
CPU = ("--backend", "cpu")
SLURM = {"sinfo": f"node|{max(NODES)}|all*|{CORES}|idle", "scontrol": "", "squeue": "", "sbatch": "1"}


@dataclass(frozen=True)
class Costs:
    """In seconds. The first three are for each frame."""

    picture: float
    sound: float
    loudness: float
    clips: float
    join: float


@dataclass(frozen=True)
class Submission:
    folder: Path
    plan: Any

    def task_seconds(self, work: Workload, stage: str, index: int) -> float:
        command = (work.program, "season", self.folder, "--stage", stage)
        return timed(*command, environment={"SLURM_ARRAY_TASK_ID": str(index)}).seconds


def cpu_seconds(*command: object) -> tuple[float, int]:
    """The CPU time of a render, and its frames."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = timed(*command, *CPU)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, run.report["frames"]


def beyond_cached(work: Workload, script: Path, cache: Path, *options: str, jobs: int = 1) -> tuple[float, int]:
    """The CPU time of making what a copy of `cache` lacks of a script, and the frames of the render."""
    copy = work.scratch / "copy.cache"
    shutil.copytree(cache, copy)
    command = work.render(script, work.scratch / "out.mp4", copy, *options, "--jobs", str(jobs))
    first, frames = cpu_seconds(*command)
    again, _ = cpu_seconds(*command)
    shutil.rmtree(copy)
    return first - again, frames


def submit(work: Workload, scripts: Path, cache: Path, tasks: int) -> Submission:
    commands = work.scratch / "slurm"
    commands.mkdir(exist_ok=True)
    for name, answer in SLURM.items():
        (commands / name).write_text(f"#!/bin/sh\necho '{answer}'\n")
        (commands / name).chmod(0o755)
    options = ("-o", work.scratch / "out", "--cache-dir", cache, "--slurm", "--detach", "--tasks", tasks, "--json")
    path = {"PATH": f"{commands}{os.pathsep}{os.environ['PATH']}"}
    folder = Path(timed(*work.command("season", scripts, *options), environment=path).report["slurm"]["folder"])
    return Submission(folder, json.loads((folder / "plan.json").read_text()))


def measure_costs(work: Workload, cache: Path, rounds: int) -> Costs:
    # With no change of state, all these lines show the clips of the first two.
    plain = [line.split(": ")[0] + ": " + line.split(": ")[1].split("] ")[-1] for line in work.lines("5min")[:CORES]]
    long_lines = [f"{name}: {' '.join(['Garden'] * 11)}." for name in ("ana", "bo")]
    two_shots = work.write("two", long_lines)
    many_shots = work.write("many", long_lines + plain)
    movie = work.scratch / "out.mp4"
    # The heads are measured once, by the machine that submits.
    timed(*work.render(two_shots, movie, cache, *CPU, "--to", "0.1s"))

    # An episode that repeats its shots is as much work to mix and to join, and far less to draw.
    full_cache = work.scratch / "full.cache"
    frames = timed(*work.render(work.write("plain", plain), movie, full_cache, *CPU)).report["frames"]
    episode = work.write("repeats", plain * round(MINUTES * 60 * FPS / frames))
    episode_frames = timed(*work.render(episode, movie, full_cache, *CPU)).report["frames"]
    timed(*work.render(episode, movie, full_cache, *CPU, "--to", "0.1s"))
    joining = submit(work, episode, full_cache, 1)
    join = statistics.median(joining.task_seconds(work, "join", 0) for _ in range(TASK_RUNS))

    def one_round() -> tuple[float, float, float, float]:
        # Another loudness needs other measurements and other pieces of sound, and the same picture.
        sound = beyond_cached(work, episode, full_cache, "--loudness=-16.25")[0] / episode_frames
        loudness = beyond_cached(work, episode, full_cache, "--loudness=-16.25", "--to", "0.1s")[0] / episode_frames
        few_seconds, few_frames = beyond_cached(work, two_shots, cache)
        many_seconds, many_frames = beyond_cached(work, many_shots, cache)
        frame = (many_seconds - few_seconds) / (many_frames - few_frames)
        # The system shares its cores evenly, so a node's workers run into each other here as they would there.
        crowded_seconds, _ = beyond_cached(work, many_shots, cache, jobs=CORES)
        return frame - sound, sound - loudness, loudness, (crowded_seconds - many_frames * frame) / CORES

    picture, sound, loudness, clips = map(statistics.median, zip(*(one_round() for _ in range(rounds)), strict=True))
    return Costs(picture=picture, sound=sound, loudness=loudness, clips=clips, join=join)


def write_season(work: Workload) -> Path:
    """Episodes of the pack's kind of line, in which no line comes twice."""
    lines = work.lines("50min")
    count = len(lines) * MINUTES // 50
    for number in range(EPISODES):
        shuffler = random.Random(number)
        start = 2 * shuffler.randrange((len(lines) - count) // 2)
        episode = []
        for line in lines[start : start + count]:
            speaker, *words = line.split()
            state = [word for word in words if word.startswith("[")]
            spoken = [shuffler.choice(shuffler.choice(lines).split()[2:]).strip(".!?") for _ in words[len(state) :]]
            episode.append(" ".join([speaker, *state, *spoken]) + ".")
        work.write(f"season/{number}", episode)
    return work.scratch / "season"


def start_seconds(work: Workload, cache: Path, submission: Submission) -> float:
    """The time of the filling task that has the most episodes to plan, when it has only one piece of sound to make.

    That makes it decode the voices. The piece itself is counted with the others, so its time is to be taken off.
    """
    fills = submission.plan["fills"]
    busiest = max(range(len(fills)), key=lambda index: len(fills[index]["episodes"]))
    key, cost = next(piece for piece in fills[busiest]["pieces"].items() if piece[1] < LEAST_SEGMENT)
    one_piece = {**submission.plan, "fills": [{**fills[busiest], "pieces": {key: cost}}]}
    (submission.folder / "plan.json").write_text(json.dumps(one_piece))
    # The first run measures the episode's loudness, which is counted apart.
    submission.task_seconds(work, "fill", 0)
    times = []
    for _ in range(TASK_RUNS):
        piece = max((cache / "entries").iterdir(), key=lambda entry: entry.stat().st_mtime_ns)
        piece.unlink()
        times.append(submission.task_seconds(work, "fill", 0))
    return statistics.median(times)


def piece_seconds(task: Any, costs: Costs) -> list[float]:
    sound = SOUND_PIECE_FRAMES * costs.sound
    return [cost * costs.picture if cost >= LEAST_SEGMENT else sound for cost in task["pieces"].values()]


def last_core_ends(pieces: list[float]) -> float:
    """Each core that is free takes the longest piece that is left."""
    cores = [0.0] * CORES
    for seconds in sorted(pieces, reverse=True):
        heapq.heapreplace(cores, cores[0] + seconds)
    return max(cores)


def print_costs(costs: Costs) -> None:
    print("| Input | Cost |\n|---|---|")
    print(f"| *f*, drawing and encoding a frame | {figure(1000 * costs.picture)} ms |")
    print(f"| *a*, mixing and encoding a frame's sound | {figure(1000 * costs.sound)} ms |")
    print(f"| *l*, measuring a frame's loudness | {figure(1000 * costs.loudness)} ms |")
    print(f"| *Q*, preparing clips, for each core of a node | {figure(costs.clips)} s |")
    print(f"| *J*, a joining task | {figure(costs.join)} s |\n")


def print_estimate(work: Workload, cache: Path, costs: Costs) -> None:
    season = write_season(work)
    episode_loudness = MINUTES * 60 * FPS * costs.loudness
    print("| Nodes | Start | Loudness | Clips | Pieces | Join | Estimated total | Speed-up |\n" + "|---" * 8 + "|")
    for nodes in NODES:
        submission = submit(work, season, cache, nodes)
        shares = [piece_seconds(task, costs) for task in submission.plan["fills"]]
        alone = (sum(map(sum, shares)) + EPISODES * episode_loudness) / CORES
        if nodes == NODES[0]:
            print(f"| 1, without Slurm | | | | | | {figure(alone)} s | 1 |")
        # A task's run of the season's sound may start in one episode and end in another.
        episodes_a_task = math.ceil(EPISODES / nodes)
        parts = [
            start_seconds(work, cache, submission) - SOUND_PIECE_FRAMES * costs.sound,
            (episodes_a_task + 1) * episode_loudness / CORES,
            costs.clips,
            max(map(last_core_ends, shares)),
            costs.join,
        ]
        cells = " | ".join(f"{figure(seconds)} s" for seconds in [*parts, sum(parts)])
        print(f"| {nodes} | {cells} | {alone / sum(parts):.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, required=True, help="a release build of foreigners")
    parser.add_argument("--pack", type=Path, required=True, help="a folder written by make_pack.py")
    parser.add_argument("--rounds", type=int, default=3, help="how often each CPU time is measured, for its median")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="foreigners-cluster") as scratch:
        work = Workload(arguments.program.resolve(), arguments.pack.resolve(), Path(scratch))
        cache = work.scratch / "cache"
        costs = measure_costs(work, cache, arguments.rounds)
        print_costs(costs)
        print_estimate(work, cache, costs)


if __name__ == "__main__":
    main()
