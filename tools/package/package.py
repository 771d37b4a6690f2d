"""Packs a built program with its libraries, manual, completions and licences. tools/dist runs it."""

import argparse
import json
import lzma
import shutil
import tarfile
import tempfile
from pathlib import Path

import libraries
import licences
import linux
from commands import run

COMPLETIONS = {
    "bash": "bash-completion/completions/foreigners",
    "fish": "fish/vendor_completions.d/foreigners.fish",
    "powershell": "powershell/foreigners.ps1",
    "zsh": "zsh/site-functions/_foreigners",
}

README = """\
foreigners {version} turns a plain-text screenplay and a folder of character clips into an MP4 episode.

It needs {needs}, and nothing has to be installed. Keep this folder together, and in a terminal run:

    bin/foreigners init my-show
    bin/foreigners render my-show/pilot.foreigners

To run it from anywhere as `foreigners`, add the folder bin to your PATH.

The manual starts at share/doc/foreigners/getting-started.md. For the licences, and the source of the parts that are
under the GPL, see licences/README.txt.
"""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, required=True, help="the built program, without .exe")
    parser.add_argument("--target", required=True, help="Rust's name for the system")
    parser.add_argument("--ffmpeg", type=Path, required=True, help="the FFMPEG_DIR that it was built with")
    parser.add_argument("--glibc", required=True, help="the newest glibc that a Linux package may need")
    parser.add_argument("--output", type=Path, required=True, help="the folder to write to; older packages are removed")
    parser.add_argument("--compression", type=int, default=6, help="xz's level")
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    metadata = run("cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", args.target)
    crates = json.loads(metadata)["packages"]
    version = next(crate["version"] for crate in crates if crate["name"] == "foreigners")
    is_windows = "windows" in args.target

    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch) / f"foreigners-{version}-{args.target}"
        (top / "bin").mkdir(parents=True)
        program = Path(shutil.copy(args.program.with_suffix(".exe" if is_windows else ""), top / "bin"))
        library_folder = top / "lib/foreigners"
        if is_windows:
            copied = libraries.bundle_for_windows(program, args.ffmpeg)
            needs = "Windows 10 or later"
        elif "apple" in args.target:
            copied = libraries.bundle_for_macos(program, args.ffmpeg, library_folder)
            needs = "macOS 11 or later"
        else:
            copied = linux.bundle(program, args.ffmpeg, library_folder)
            needs = f"Linux with glibc {linux.check_glibc([program, *library_folder.iterdir()], args.glibc)} or later"

        write_manual(program, top / "share")
        licences.write(top / "licences", crates, args.ffmpeg, copied)
        (top / "README.txt").write_text(README.format(version=version, needs=needs), encoding="utf-8")
        size = sum(file.stat().st_size for file in top.rglob("*") if file.is_file())
        archive = move_to(pack_zip(top) if is_windows else pack_tar(top, args.compression), args.output)
    print(f"{archive}: {archive.stat().st_size / 1e6:.0f} MB, {size / 1e6:.0f} MB unpacked, for {needs}")


def write_manual(program: Path, share: Path) -> None:
    run(program, "man", "--quiet", "--output", share / "man/man1")
    shutil.copytree("docs", share / "doc/foreigners")
    for shell, name in COMPLETIONS.items():
        (share / name).parent.mkdir(parents=True)
        (share / name).write_text(run(program, "completions", shell), encoding="utf-8")


def pack_zip(top: Path) -> Path:
    return Path(shutil.make_archive(str(top), "zip", top.parent, top.name))


def pack_tar(top: Path, level: int) -> Path:
    def without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid = member.gid = 0
        member.uname = member.gname = ""
        member.mode = 0o755 if member.mode & 0o100 else 0o644
        return member

    archive = top.with_name(f"{top.name}.tar.xz")
    with lzma.open(archive, "wb", preset=level) as stream, tarfile.open(fileobj=stream, mode="w") as tar:
        tar.add(top, top.name, filter=without_owner)
    return archive


def move_to(archive: Path, output: Path) -> Path:
    output.mkdir(parents=True, exist_ok=True)
    for older in output.glob("foreigners-*"):
        if older.is_file():
            older.unlink()
    return Path(shutil.move(archive, output / archive.name))


if __name__ == "__main__":
    main()
