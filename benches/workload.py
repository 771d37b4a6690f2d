"""The runs that several benchmarks share. Each is made and printed once, when it is first asked for."""

import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

from measure import Run, figure, row, timed

PEERS = Path(__file__).with_name("peers.py")
PEER_NAMES = {"ffmpeg": "the ffmpeg peer", "melt": "MLT", "moviepy": "MoviePy", "floor": "the encoder floor"}


@dataclass
class Workload:
    """`pack` is only ever read; all that is written goes to `scratch`."""

    program: Path
    pack: Path
    scratch: Path
    renders: dict[tuple[str, ...], Run] = field(default_factory=dict)
    peers: dict[tuple[str, ...], float] = field(default_factory=dict)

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
        return [self.program, name, source, "--assets", self.pack / "assets", *options]

    def render(self, script: Path, movie: Path, cache: Path, *options: str) -> list[object]:
        return self.command("render", script, "-o", movie, "--cache-dir", cache, "--json", *options)

    def movie(self, episode: str, *options: str) -> Path:
        """Where `cold` puts its output."""
        return self.scratch / f"{episode}{''.join(options)}.mp4"

    def cache(self, episode: str, *options: str) -> Path:
        """The cache that `cold` fills."""
        return self.movie(episode, *options).with_suffix(".cache")

    def cold(self, episode: str, *options: str) -> Run:
        """A render into an empty cache."""
        key = (episode, *options)
        if key not in self.renders:
            run = timed(*self.render(self.script(episode), self.movie(*key), self.cache(*key), *options))
            settings = f", `{' '.join(options)}`" if options else ""
            row(f"`{episode}`, cold{settings} ({run.report['backend']})", speed(run.seconds, run.fps))
            self.renders[key] = run
        return self.renders[key]

    def peer(self, peer: str, episode: str, *options: str) -> float:
        """Frames a second. The floor is x264 alone on the pictures of our own render with these options."""
        key = (peer, episode, *options)
        if key not in self.peers:
            movie = self.movie(episode, *options) if peer == "floor" else self.scratch / "peer.mp4"
            if peer == "floor":
                self.cold(episode, *options)
            report = timed(sys.executable, PEERS, peer, self.script(episode), movie).report
            self.peers[key] = report["frames"] / report["seconds"]
            rate = f"{figure(self.peers[key])} fps" if peer == "floor" else speed(report["seconds"], self.peers[key])
            row(f"`{episode}`, {PEER_NAMES[peer]}", rate)
        return self.peers[key]

    def times(self, peer: str, episode: str, *options: str) -> float:
        """How many times as fast as the peer our cold render is."""
        return self.cold(episode, *options).fps / self.peer(peer, episode, *options)


def speed(seconds: float, fps: float) -> str:
    return f"{figure(seconds)} s, {figure(fps)} fps"
