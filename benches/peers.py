#!/usr/bin/env python3
"""Render a reference episode with the tool a user would otherwise pick, and print its speed.

ffmpeg   a tuned filter graph: backgrounds blurred once, YUV throughout, one process per line,
         one line per core, joined by stream copy
melt     MLT, one project file
moviepy  MoviePy 2
floor    x264 alone, one encoder per core, on frames held in memory; they are taken from OUT.mp4,
         which must exist. About the best that encoding every frame allows.

All make 1080p30 H.264 (veryfast, CRF 20); the first three add AAC. SCRIPT is one written by
make_pack.py. The last line printed is JSON: peer, frames, seconds, fps.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

FPS = 30
CORES = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
X264 = "-c:v libx264 -preset veryfast -crf 20 -threads 1".split()
# What src/media/quality.rs gives a steady shot.
OUR_X264 = "-c:v libx264 -preset veryfast -threads 1 -x264-params".split()
OUR_X264 += ["scenecut=0:b-adapt=0:weightp=0:bframes=7:qp=22:ipratio=2.0:pbratio=2.0"]
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"


@dataclass
class Shot:
    background: Path
    speaker: Path
    listener: Path
    voice: Path
    text: str
    frames: int
    side: int  # -1 when the speaker sits on the left
    # The seconds at which a long take is joined. A clip that loops starts at its start.
    speaker_from: float | None = None
    listener_from: float | None = None

    @property
    def seconds(self) -> float:
        return self.frames / FPS

    @property
    def speaker_x(self) -> int:
        return 300 * self.side

    @property
    def listener_x(self) -> int:
        return -240 - 560 * self.side


def read_shots(script: Path) -> list[Shot]:
    assets, state, shots = script.parent / "assets", {"ana": "neutral", "bo": "neutral"}, []
    for name, tag, text in re.findall(r"^(ana|bo): (?:\[(\w+)\] )?(.*)$", script.read_text(), re.M):
        state[name] = tag or state[name]
        other = "bo" if name == "ana" else "ana"
        mine, theirs = (assets / f"characters/{who}/states/{state[who]}" for who in (name, other))
        background = assets / f"locations/kitchen/backgrounds/{'left' if name == 'ana' else 'right'}.jpg"
        frames = round((0.4 * len(text.split()) + 0.52) * FPS)
        clips = (mine / "front-34/take.webm", theirs / "back-34/take.webm", mine / "audio/gibberish.wav")
        shots.append(Shot(background, *clips, text, frames, -1 if name == "ana" else 1))
    return shots


def follow_takes(shots: list[Shot], timeline: Path) -> None:
    """Play the stretches of the long takes that our timeline chose, with the speaker's own sound."""
    for shot, ours in zip(shots, json.loads(timeline.read_text())["shots"], strict=True):
        offsets = {layer["role"]: layer["playhead"]["offset"] for layer in ours["layers"] if "playhead" in layer}
        shot.speaker_from = offsets["speaker"] / 48000
        shot.listener_from = offsets["listener"] / 48000


def ffmpeg(*arguments: object) -> None:
    subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-y", *map(str, arguments)], check=True)


def blur_backgrounds(shots: list[Shot], scratch: Path, suffix: str) -> dict[Path, Path]:
    blurred = {shot.background: scratch / (shot.background.stem + suffix) for shot in shots}
    to_yuv = ",scale=out_color_matrix=bt709:out_range=tv,format=yuv420p" if suffix == ".y4m" else ""
    for source, target in blurred.items():
        ffmpeg("-i", source, "-vf", "gblur=sigma=6" + to_yuv, target)
    return blurred


def clip_input(clip: Path, start: float | None) -> list[object]:
    position = ["-stream_loop", "-1"] if start is None else ["-ss", str(start)]
    return ["-threads", 1, *position, "-c:v", "libvpx-vp9", "-i", clip]


def with_ffmpeg(shots: list[Shot], out: Path, scratch: Path, x264: list[str]) -> int:
    blurred = blur_backgrounds(shots, scratch, ".y4m")

    def render(index: int) -> str:
        shot, part = shots[index], scratch / f"{index}.mov"
        clips = [*clip_input(shot.speaker, shot.speaker_from), *clip_input(shot.listener, shot.listener_from)]
        voice = "3:a" if shot.speaker_from is None else "1:a"
        graph = (
            f"[0]loop=-1:1,setpts=N/{FPS}/TB,fps={FPS}[room];"
            "[2]scale=480:270:flags=fast_bilinear,gblur=sigma=3,scale=2400:1350:flags=fast_bilinear[near];"
            f"[room][1]overlay={shot.speaker_x}:0[far];[far][near]overlay={shot.listener_x}:-60,"
            f"drawtext=fontfile={FONT}:text='{shot.text}':fontsize=52:fontcolor=white:borderw=3"
            ":x=(w-tw)/2:y=h*0.85[picture]"
        )
        ffmpeg(
            "-i", blurred[shot.background], *clips, "-i", shot.voice,
            "-filter_complex_threads", 1, "-filter_complex", graph, "-map", "[picture]", "-map", voice,
            "-t", f"{shot.seconds:.3f}", *x264, "-ar", 48000, "-ac", 2, "-c:a", "pcm_s16le", part,
        )  # fmt: skip
        return f"file '{part}'\n"

    with ThreadPoolExecutor(CORES) as pool:
        (scratch / "parts.txt").write_text("".join(pool.map(render, range(len(shots)))))
    ffmpeg("-f", "concat", "-safe", 0, "-i", scratch / "parts.txt", "-c:v", "copy", "-c:a", "aac", out)
    return sum(shot.frames for shot in shots)


def with_melt(shots: list[Shot], out: Path, scratch: Path) -> int:
    blurred = blur_backgrounds(shots, scratch, ".png")
    tracks: list[list[str]] = [[], [], [], []]
    for shot in shots:
        span, clip = f"out={shot.frames - 1}", ["vcodec=libvpx-vp9", "eof=loop", "length=9000"]
        place = ["-attach-clip", "affine"]
        tracks[0] += [str(blurred[shot.background]), span]
        tracks[1] += [str(shot.speaker), *clip, span, *place, f"transition.rect={shot.speaker_x}/0:1920x1080"]
        tracks[2] += [str(shot.listener), *clip, span, "-attach-clip", "box_blur", "hradius=6", "vradius=6"]
        tracks[2] += [*place, f"transition.rect={shot.listener_x}/-60:2400x1350"]
        tracks[2] += ["-attach-clip", f"dynamictext:{shot.text}", "size=52", "outline=3", "fgcolour=white"]
        tracks[2] += ["bgcolour=0", "halign=centre", "valign=bottom"]
        tracks[3] += [str(shot.voice), span]
    command = ["xvfb-run", "-a", "melt", "-quiet", "-profile", "atsc_1080p_30", *tracks[0]]
    command += ["-track", *tracks[1], "-track", *tracks[2], "-audio-track", *tracks[3]]
    for track in (1, 2):
        command += ["-transition", "qtblend", "a_track=0", f"b_track={track}", "always_active=1"]
    command += ["-transition", "mix", "a_track=0", "b_track=3", "sum=1", "always_active=1"]
    command += ["-consumer", f"avformat:{out}", "vcodec=libx264", "preset=veryfast", "crf=20", "acodec=aac"]
    subprocess.run([*command, f"real_time=-{CORES}"], check=True, capture_output=True)
    return sum(shot.frames for shot in shots)


def with_moviepy(shots: list[Shot], out: Path, scratch: Path) -> int:
    import moviepy as mp
    import numpy as np
    from PIL import Image, ImageFilter

    def soften(pixels: np.ndarray) -> np.ndarray:
        is_mask = pixels.ndim == 2
        image = Image.fromarray((pixels * 255 if is_mask else pixels).astype(np.uint8))
        image = image.reduce(4).filter(ImageFilter.GaussianBlur(3)).resize((2400, 1350), Image.Resampling.BILINEAR)
        return np.asarray(image) / 255 if is_mask else np.asarray(image)

    blurred, clips = blur_backgrounds(shots, scratch, ".png"), []
    for shot in shots:
        speaker, listener = (
            mp.VideoFileClip(path, has_mask=True).with_effects([mp.vfx.Loop(duration=shot.seconds)])
            for path in (shot.speaker, shot.listener)
        )
        text = mp.TextClip(FONT, shot.text, font_size=52, color="white", stroke_color="black", stroke_width=3)
        layers = [
            mp.ImageClip(blurred[shot.background]),
            speaker.with_position((shot.speaker_x, 0)),
            listener.image_transform(soften, apply_to=["mask"]).with_position((shot.listener_x, -60)),
            text.with_position(("center", 918)),
        ]
        picture = mp.CompositeVideoClip(layers, size=(1920, 1080)).with_duration(shot.seconds).without_mask()
        clips.append(picture.with_audio(mp.AudioFileClip(shot.voice).subclipped(0, shot.seconds)))
    mp.concatenate_videoclips(clips).write_videofile(
        out, fps=FPS, preset="veryfast", ffmpeg_params=["-crf", "20"], audio_codec="aac",
        temp_audiofile_path=scratch, logger=None,
    )  # fmt: skip
    return sum(shot.frames for shot in shots)


def floor(episode: Path, scratch: Path, x264: list[str]) -> tuple[int, float]:
    """Time x264 on the first 20 seconds of `episode`, cut into one part per core."""
    probe = ["ffprobe", "-v", "error", "-select_streams", "v", "-show_entries", "stream=nb_frames", "-of", "csv=p=0"]
    count = min(600, int(subprocess.check_output([*probe, episode]))) // CORES
    parts = [scratch / f"{index}.y4m" for index in range(CORES)]
    for index, part in enumerate(parts):
        ffmpeg("-ss", index * count / FPS, "-i", episode, "-frames:v", count, part)
    start = time.perf_counter()
    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(lambda part: ffmpeg("-i", part, *x264, "-f", "null", "-"), parts))
    return count * CORES, time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("peer", choices=["ffmpeg", "melt", "moviepy", "floor"])
    parser.add_argument("script", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--our-settings", action="store_true", help="ffmpeg and floor: set x264 as foreigners does")
    parser.add_argument("--part", type=int, nargs=2, default=[0, 1], metavar=("K", "N"), help="the Kth of N parts")
    parser.add_argument("--takes", type=Path, metavar="TIMELINE", help="ffmpeg: play long takes as this JSON says")
    arguments = parser.parse_args()
    x264 = OUR_X264 if arguments.our_settings else X264
    out = arguments.out.resolve()

    with tempfile.TemporaryDirectory() as folder:
        if arguments.peer == "floor":
            frames, seconds = floor(out, Path(folder), x264)
        else:
            shots = read_shots(arguments.script.resolve())
            if arguments.takes:
                follow_takes(shots, arguments.takes)
            part, parts = arguments.part
            shots = shots[part * len(shots) // parts : (part + 1) * len(shots) // parts]
            start = time.perf_counter()
            if arguments.peer == "ffmpeg":
                frames = with_ffmpeg(shots, out, Path(folder), x264)
            else:
                frames = {"melt": with_melt, "moviepy": with_moviepy}[arguments.peer](shots, out, Path(folder))
            seconds = time.perf_counter() - start
    report = {"peer": arguments.peer, "frames": frames, "seconds": round(seconds, 2), "fps": round(frames / seconds, 1)}
    print(json.dumps(report))


if __name__ == "__main__":
    main()
