"""The reference pack, and the commands that run our program and the peers on it."""

import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from measure import Lap, timed

PEERS = Path(__file__).with_name("peers.py")
DEMO = Path(__file__).resolve().parent.parent / "sample-scripts/mvp.foreigners"
DEMO_ASSETS = DEMO.parent.parent / "assets"
BUDGET_MIB = 2048


@dataclass
class Workload:
    """`pack` is only ever read; all that is written goes to `scratch`."""

    program: Path
    pack: Path
    scratch: Path

    def script(self, episode: str) -> Path:
        return self.pack / f"{episode}.foreigners"

    def lines(self, episode: str) -> list[str]:
        return re.findall(r"^(?:ana|bo): .*$", self.script(episode).read_text(), re.M)

    def write(self, name: str, lines: list[str]) -> Path:
        path = self.scratch / f"{name}.foreigners"
        path.parent.mkdir(exist_ok=True)
        path.write_text("\n".join(["@kitchen", *lines, ""]))
        return path

    def command(self, name: str, source: Path, *options: object) -> list[object]:
        """With the reference pack's assets, unless the options name others."""
        assets = [] if "--assets" in options else ["--assets", self.pack / "assets"]
        return [self.program, name, source, *assets, *options]

    def render(self, script: Path, movie: Path, cache: Path, *options: object) -> list[object]:
        return self.command("render", script, "-o", movie, "--cache-dir", cache, "--json", *options)

    def movie(self, name: str) -> Path:
        """Where `cold` puts its output."""
        return self.scratch / f"{name}.mp4"

    def cache(self, name: str) -> Path:
        """The cache that `cold` fills."""
        return self.scratch / f"{name}.cache"

    def cold(self, name: str, script: Path, *options: object) -> Lap:
        """A render into an empty cache."""
        shutil.rmtree(self.cache(name), ignore_errors=True)
        return timed(*self.render(script, self.movie(name), self.cache(name), *options)).lap

    def peer(self, peer: str, script: Path, *options: object) -> Lap:
        return peer_lap(peer, script, self.scratch / "peer.mp4", *options)

    def floor(self, name: str, *options: object) -> Lap:
        """x264 alone, on the pictures that `cold` made under this name."""
        return peer_lap("floor", "unused", self.movie(name), *options)


def peer_lap(*arguments: object) -> Lap:
    report = timed(sys.executable, PEERS, *arguments).report
    return Lap(report["frames"], report["seconds"])
