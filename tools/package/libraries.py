"""Copies the libraries that the program needs, and those that they need, into the package."""

import re
import shutil
from collections.abc import Callable
from pathlib import Path

from commands import run


def copy_needed(program: Path, source: Path, destination: Path, needed: Callable[[Path], list[str]]) -> list[Path]:
    """`needed` names the libraries in `source` that a file links to. Gives the originals of what was copied."""
    destination.mkdir(parents=True, exist_ok=True)
    copied: list[Path] = []
    waiting = needed(program)
    while waiting:
        library = source / waiting.pop()
        if library not in copied:
            shutil.copy(library, destination / library.name)
            copied.append(library)
            waiting += needed(library)
    return copied


def bundle_for_macos(program: Path, ffmpeg: Path, destination: Path) -> list[Path]:
    """Untested. conda-forge's libraries name each other by @rpath, so only the program has to change."""

    def needed(file: Path) -> list[str]:
        return re.findall(r"^\s+@rpath/(\S+)", run("otool", "-L", file), re.MULTILINE)

    copied = copy_needed(program, ffmpeg / "lib", destination, needed)
    run("install_name_tool", "-rpath", ffmpeg / "lib", "@executable_path/../lib/foreigners", program)
    # The change broke the linker's signature, and Apple silicon runs nothing that has none.
    run("codesign", "--force", "--sign", "-", program)
    return copied


def bundle_for_windows(program: Path, ffmpeg: Path) -> list[Path]:
    """Untested. Windows looks beside the program first. What FFmpeg's folder lacks is part of the system."""
    source = ffmpeg / "bin"

    def needed(file: Path) -> list[str]:
        names = re.findall(r"DLL Name: (\S+)", run("llvm-objdump", "--private-headers", file))
        return [name for name in names if (source / name).exists() and not name.lower().startswith("api-ms-")]

    return copy_needed(program, source, program.parent, needed)
