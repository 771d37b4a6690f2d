"""Our picture beside x264's at `veryfast` CRF 20, both measured against the same uncompressed frames."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from measure import row, timed
from peers import X264, ffmpeg
from workload import DEMO, DEMO_ASSETS, Workload


@dataclass(frozen=True)
class Score:
    psnr: float
    ssim: float
    size: int


def score(movie: Path, exact: Path) -> Score:
    # Frames are paired by their number, whatever their files' clocks.
    graph = "[0:v]settb=1,setpts=N,split[a][b];[1:v]settb=1,setpts=N,split[c][d];[a][c]psnr;[b][d]ssim"
    log = timed("ffmpeg", "-i", movie, "-i", exact, "-filter_complex", graph, "-an", "-f", "null", "-").stderr
    probe = ["ffprobe", "-v", "error", "-select_streams", "v", "-show_entries", "packet=size", "-of", "csv=p=0"]
    packets = subprocess.check_output([*probe, movie], text=True)
    return Score(
        psnr=float(re.findall(r"PSNR .* average:(\S+)", log)[-1]),
        ssim=float(re.findall(r"SSIM .* All:(\S+)", log)[-1]),
        size=sum(map(int, re.findall(r"^\d+", packets, re.M))),
    )


def compare(work: Workload, what: str, script: Path, *options: object) -> None:
    exact = work.scratch / "exact.y4m"
    plain = work.movie("plain")
    work.cold("quality", script, *options)
    timed(*work.render(script, exact, work.cache("quality"), *options))
    ffmpeg("-i", exact, *X264, plain)
    ours = score(work.movie("quality"), exact)
    theirs = score(plain, exact)
    exact.unlink()
    size = ours.size / theirs.size
    measured = f"{ours.psnr:.1f} dB ({ours.psnr - theirs.psnr:+.2f}), "
    measured += f"SSIM {ours.ssim:.4f} ({ours.ssim - theirs.ssim:+.4f}), {size:.2f}x the size"
    is_met = ours.psnr >= theirs.psnr - 0.5 and ours.ssim >= theirs.ssim - 0.002 and size <= 1.15
    row(f"The picture of {what}", measured, "-0.5 dB, -0.002, 1.15x", is_met)


def write_grainy_footage(work: Workload) -> Path:
    """Assets with one clip that fills the frame: a slow pan over the pack's background, under a camera's noise."""
    assets = work.scratch / "grainy"
    clip = assets / "clips/pan.mp4"
    clip.parent.mkdir(parents=True)
    (assets / "characters").symlink_to(work.pack / "assets/characters")
    (assets / "locations").symlink_to(work.pack / "assets/locations")
    graph = "scale=2112:1188:out_color_matrix=bt709,format=yuv420p,crop=1920:1080:t*20:50,noise=alls=6:allf=t"
    room = work.pack / "assets/locations/kitchen/backgrounds/left.jpg"
    ffmpeg("-loop", 1, "-framerate", 30, "-i", room, "-t", 4, "-vf", graph, "-preset", "ultrafast", "-crf", 8, clip)
    return assets


def quality(work: Workload) -> None:
    first, second, *_ = work.lines("5min")
    compare(work, "`5min`, its first 20 s", work.script("5min"), "--to", "20s")
    compare(work, "a dolly", work.write("dolly", ["[camera: dolly]", first]))
    dissolve = work.write("dissolve", [first, "[transition: fade]", second])
    shots = timed(*work.command("timeline", dissolve, "--json")).report["shots"]
    shot = next(shot for shot in shots if shot["kind"] == "transition")
    compare(work, "a dissolve", dissolve, "--from", f"{shot['start'] / 30:.3f}s", "--to", f"{shot['end'] / 30:.3f}s")
    grainy = work.write("grainy", [first.replace(": ", ": [insert: pan] ", 1)])
    compare(work, "grainy footage", grainy, "--assets", write_grainy_footage(work))
    compare(work, "the demo, its first 10 s", DEMO, "--assets", DEMO_ASSETS, "--to", "10s")
