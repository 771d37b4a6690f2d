"""`import --key` on two seconds of 1080p, beside FFmpeg's own key and, if one is named, an earlier build."""

import os
import subprocess
from pathlib import Path

import numpy as np
from make_pack import FPS, HEIGHT, WIDTH, texture
from measure import Failure, Lap, Run, at_least, figure, row, timed
from peers import CORES
from PIL import Image, ImageDraw, ImageFilter
from workload import Workload

FRAMES = 2 * FPS
SHEET = (62, 165, 84)
SWAY = 24

# The variable that names an earlier release build of the program.
EARLIER = "EARLIER"


def draw_person(rng: np.random.Generator) -> np.ndarray:
    """RGBA, from the waist up, with stray hairs."""
    person = Image.new("RGBA", (WIDTH, HEIGHT), (70, 45, 30, 0))
    draw = ImageDraw.Draw(person)
    draw.ellipse((560, 540, 1360, 1800), fill=(60, 70, 130, 255))
    draw.ellipse((770, 90, 1150, 520), fill=(70, 45, 30, 255))
    for turn in rng.uniform(np.pi, 2 * np.pi, 400):
        bend = turn + rng.normal(0, 0.15)
        length = rng.uniform(1.0, 1.2)
        root = (960 + 170 * np.cos(turn), 305 + 195 * np.sin(turn))
        tip = (960 + 190 * length * np.cos(bend), 305 + 215 * length * np.sin(bend))
        draw.line([root, tip], fill=(70, 45, 30, 255))
    draw.ellipse((810, 190, 1120, 590), fill=(215, 170, 140, 255))
    pixels = np.asarray(person.filter(ImageFilter.GaussianBlur(1))).astype(np.float32)
    pixels[..., :3] += 10 * texture(rng, WIDTH, HEIGHT)
    return pixels


def write_take(path: Path) -> None:
    """The person sways before an unevenly lit sheet, under sensor grain, in H.264 as from a phone."""
    rng = np.random.default_rng(1)
    person = draw_person(rng)
    across = np.linspace(0, 1, WIDTH, dtype=np.float32)[None, :, None]
    sheet = np.array(SHEET, np.float32) * (1.1 - 0.4 * across + 0.04 * np.sin(40 * across))
    grain = rng.normal(0, 2.5, (7, HEIGHT, WIDTH, 1)).astype(np.float32)
    encoder = subprocess.Popen(
        f"ffmpeg -v error -y -f rawvideo -pix_fmt rgb24 -s {WIDTH}x{HEIGHT} -r {FPS} -i - "
        "-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709 -preset veryfast -b:v 16M".split()
        + [str(path)],
        stdin=subprocess.PIPE,
    )
    assert encoder.stdin
    for index in range(FRAMES):
        posed = np.roll(person, round(SWAY * np.sin(2 * np.pi * index / FRAMES)), axis=1)
        frame = sheet + (posed[..., :3] - sheet) * (posed[..., 3:] / 255) + grain[index % 7]
        encoder.stdin.write(frame.clip(0, 255).astype(np.uint8).tobytes())
    encoder.stdin.close()
    if encoder.wait():
        raise Failure(f"could not encode {path}")


def imported(program: Path, take: Path) -> Run:
    options = "--as ana/neutral/front-34 --key auto --force".split()
    places = ("--assets", take.with_name("key-assets"), "--compare", take.with_name("key.png"))
    return timed(program, "import", take, *options, *places)


def keyed_by_ffmpeg(take: Path) -> Run:
    """The same encoder settings as ours. It is told the colour, and does not follow the light."""
    key = f"chromakey=0x{bytes(SHEET).hex()}:0.12:0.08,despill=green,format=yuva420p"
    vp9 = f"-c:v libvpx-vp9 -crf 22 -b:v 0 -g {FPS} -deadline realtime -cpu-used 6 -row-mt 1 -threads {CORES}"
    return timed("ffmpeg", "-v", "error", "-y", "-i", take, "-vf", key, *vp9.split(), take.with_name("key-peer.webm"))


def key(work: Workload) -> None:
    take = work.scratch / "key-take.mp4"
    write_take(take)
    ours = imported(work.program, take)
    row("`import --key auto`, 2 s of 1080p", f"{Lap(FRAMES, ours.seconds)}, {ours.peak_mib:.0f} MiB")
    peer = keyed_by_ffmpeg(take)
    row("The same with ffmpeg's `chromakey` and `despill`", str(Lap(FRAMES, peer.seconds)))
    row("The key against ffmpeg's", f"{figure(peer.seconds / ours.seconds)}x")
    if program := os.environ.get(EARLIER):
        earlier = imported(Path(program), take)
        row("The same with the earlier build", str(Lap(FRAMES, earlier.seconds)))
        at_least("The key against the earlier build's", earlier.seconds / ours.seconds, 3, "x")
