"""How fast episodes render, each beside its peers in interleaved rounds."""

from pathlib import Path

from measure import ROUNDS, Lap, at_least, at_most, figure, race, row, same_bytes, timed
from peers import ffmpeg
from workload import BUDGET_MIB, DEMO, DEMO_ASSETS, Workload


def five_minutes(work: Workload) -> None:
    script = work.script("5min")

    def again(text: str) -> Lap:
        edited = work.scratch / "edited.foreigners"
        edited.write_text(text)
        return timed(*work.render(edited, work.movie("edited"), work.cache("5min"))).lap

    def edit(number: int) -> Lap:
        # One word longer, so that the sound changes too, and all that follows moves.
        line = work.lines("5min")[number]
        return again(script.read_text().replace(line, f"{line} Really.", 1))

    cold, floor, unchanged, early, later, our_floor, peer, our_peer, roomy, tight, draft = race(
        {
            "`5min`, cold": lambda _: work.cold("5min", script),
            "The floor": lambda _: work.floor("5min"),
            "`5min`, nothing changed": lambda _: again(script.read_text()),
            "`5min`, an early line edited": lambda number: edit(1 + number),
            "`5min`, a line a third of the way in edited": lambda number: edit(29 + number),
            "The floor, with our settings": lambda _: work.floor("5min", "--our-settings"),
            "The ffmpeg peer, on a third": lambda part: work.peer("ffmpeg", script, "--part", part, ROUNDS),
            "The ffmpeg peer, on a third, with our settings": lambda part: work.peer(
                "ffmpeg", script, "--part", part, ROUNDS, "--our-settings"
            ),
            "`5min` in 1 GiB": lambda _: work.cold("1GiB", script, "--memory", "1GiB"),
            "`5min` in 512 MiB": lambda _: work.cold("512MiB", script, "--memory", "512MiB"),
            "`5min`, draft": lambda _: work.cold("draft", script, "--quality", "draft"),
        }
    ).values()
    at_least("`5min` against the floor", cold.fps / floor.fps, 1.4, "x")
    at_least("`5min` against the ffmpeg peer", cold.fps / peer.fps, 3, "x")
    row("`5min` against the floor with our settings", f"{figure(cold.fps / our_floor.fps)}x")
    row("`5min` against the ffmpeg peer with our settings", f"{figure(cold.fps / our_peer.fps)}x")
    floor_seconds = cold.frames / floor.fps
    at_most("An early line edited, of the floor's time", 100 * early.seconds / floor_seconds, 2.5, "%")
    at_most("A later line edited, of the floor's time", 100 * later.seconds / floor_seconds, 2.5, "%")
    at_most("Nothing changed, of the cold time", 100 * unchanged.seconds / cold.seconds, 3, "%")
    at_most("In 1 GiB, against the usual time", roomy.seconds / cold.seconds, 1.2, "x")
    at_most("In 512 MiB, against the usual time", tight.seconds / cold.seconds, 2, "x")
    at_least("Draft against standard", cold.seconds / draft.seconds, 3, "x")
    for lap, budget in ((cold, BUDGET_MIB), (roomy, 1024), (tight, 512)):
        at_most("`5min`, peak memory", lap.peak_mib, budget, " MiB")
    same_bytes("Its bytes in each budget", [(work.movie("5min"), work.movie(name)) for name in ("1GiB", "512MiB")])


def one_minute(work: Workload) -> None:
    script = work.script("1min")
    cold, peer = race(
        {
            "`1min`, cold": lambda _: work.cold("1min", script),
            "The ffmpeg peer": lambda _: work.peer("ffmpeg", script),
        }
    ).values()
    at_least("`1min` against the ffmpeg peer", cold.fps / peer.fps, 2, "x")
    at_most("`1min`, peak memory", cold.peak_mib, BUDGET_MIB, " MiB")


def fifty_minutes(work: Workload) -> None:
    cold, floor = race(
        {
            "`50min`, cold, soft subtitles": lambda _: work.cold("50min", work.script("50min"), "--subtitles", "soft"),
            "The floor": lambda _: work.floor("50min"),
        }
    ).values()
    at_least("`50min` against the floor", cold.fps / floor.fps, 12, "x")
    at_most("`50min`, peak memory", cold.peak_mib, BUDGET_MIB, " MiB")


def write_long_takes(work: Workload) -> Path:
    """`1min` with a cast of two-minute takes: each clip of the pack over and over, speaking for half of the time."""
    assets = work.scratch / "takes/assets"
    for clip in work.pack.glob("assets/characters/*/states/*/*-34/take.webm"):
        take = assets / clip.relative_to(work.pack / "assets")
        take.parent.mkdir(parents=True)
        voice = clip.parent.parent / "audio/gibberish.wav"
        pauses = "volume=0:enable='gte(mod(t,12),6)'"
        looped = ("-stream_loop", -1, "-i")
        ffmpeg(*looped, clip, *looped, voice, "-t", 120, "-c:v", "copy", "-af", pauses, "-c:a", "libopus", take)
        (take.parents[3] / "character.toml").write_text("sync = true\n")
        (take.parents[1] / "audio").mkdir(exist_ok=True)
        (take.parents[1] / "audio/gibberish.wav").write_bytes(voice.read_bytes())
    (assets / "locations").symlink_to(work.pack / "assets/locations")
    script = assets.with_name("1min.foreigners")
    script.write_text(work.script("1min").read_text())
    return script


def long_takes(work: Workload) -> None:
    script = write_long_takes(work)
    assets = ("--assets", script.with_name("assets"))
    timeline = script.with_suffix(".json")
    timeline.write_text(timed(*work.command("timeline", script, *assets, "--json")).stdout)
    cold, peer = race(
        {
            "`1min` of long takes, cold": lambda _: work.cold("takes", script, *assets),
            "The ffmpeg peer": lambda _: work.peer("ffmpeg", script, "--takes", timeline),
        }
    ).values()
    at_least("Long takes against the ffmpeg peer", cold.fps / peer.fps, 1.5, "x")
    at_most("Long takes, peak memory", cold.peak_mib, BUDGET_MIB, " MiB")


def demo(work: Workload) -> None:
    nothing = work.scratch / "no-assets"
    nothing.mkdir()
    drawn, stand_ins = race(
        {
            "The demo, cold": lambda _: work.cold("demo", DEMO, "--assets", DEMO_ASSETS),
            "Its script with stand-ins": lambda _: work.cold("stand-ins", DEMO, "--assets", nothing, "--stand-ins"),
        }
    ).values()
    at_least("Stand-ins against the demo", stand_ins.fps / drawn.fps, 1, "x")
