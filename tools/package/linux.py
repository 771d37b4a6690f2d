"""Bundles FFmpeg for Linux, so that the program needs only glibc and still uses the desktop's own libraries.

FFmpeg links to far more than the program uses, and the loader refuses to start if any of it is missing. So each library
that is left out has a placeholder: a tiny library whose functions all return zero.
"""

import os
import re
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from commands import run
from libraries import copy_needed

GLIBC = {"ld-linux-x86-64", "libc", "libdl", "libm", "libpthread", "librt"}

# These must match the machine's drivers and sound server. The loader takes the system's copy where there is one, and
# the placeholder only where there is none.
OPTIONAL = {"libasound", "libX11", "libdrm", "libva", "libva-drm", "libva-x11"}

# The program never asks FFmpeg for what these do. Most are large, and a copy of ours could clash with the system's.
UNUSED = {
    # Filters that no graph of ours names.
    *("libass", "libfontconfig", "libfreetype", "libharfbuzz", "libopenvino_c", "libplacebo"),
    # Encoders of formats that we do not write. AV1 is read by dav1d.
    *("libaom", "libmp3lame", "libSvtAv1Enc", "libwebp", "libwebpmux", "libx265"),
    # SVG and JPEG XL, which src/media/input.rs does not open.
    *("libcairo", "libglib-2.0", "libgobject-2.0", "librsvg-2", "libjxl", "libjxl_threads"),
    # Network protocols and playlists, which it refuses.
    *("libcrypto", "libssl", "libxml2"),
}


@dataclass(frozen=True)
class Symbol:
    name: str
    version: str
    is_defined: bool
    is_function: bool
    size: int


def bundle(program: Path, ffmpeg: Path, destination: Path) -> list[Path]:
    """Gives the originals of the libraries that were copied."""
    source = ffmpeg / "lib"

    def bundled(file: Path) -> list[str]:
        return [name for name in needed(file) if stem(name) not in GLIBC | OPTIONAL | UNUSED]

    copied = copy_needed(program, source, destination, bundled)
    files = [program] + [destination / library.name for library in copied]
    run("strip", "--strip-unneeded", *files)

    left_out = {name for file in files for name in needed(file) if stem(name) in OPTIONAL | UNUSED}
    imports = {symbol for file in files for symbol in symbols(file) if not symbol.is_defined}
    with tempfile.TemporaryDirectory() as scratch:
        renames = Path(scratch) / "renames"
        with renames.open("w") as lines:
            for name in sorted(left_out):
                wanted = supplied_by(source / name, imports)
                build_placeholder(name, wanted, destination, Path(scratch))
                if stem(name) in UNUSED:
                    lines.writelines(f"{symbol.name} {placeholder_symbol(name, symbol)}\n" for symbol in wanted)
        for file in files:
            link_to_placeholders(file, left_out, renames)
            # Unlike a RUNPATH, an RPATH outranks LD_LIBRARY_PATH, which on a cluster often holds another FFmpeg.
            patchelf(
                file, "--force-rpath", "--set-rpath", "$ORIGIN/../lib/foreigners" if file == program else "$ORIGIN"
            )
    return copied


def check_glibc(files: list[Path], promised: str) -> str:
    """Gives the newest version of glibc that a symbol in these files asks for, which must be no more than promised."""

    def numbers(version: str) -> list[int]:
        return [int(part) for part in version.split(".")]

    newest = "0"
    for file in files:
        for version in re.findall(r"Name: GLIBC_([\d.]+)", run("readelf", "--version-info", file)):
            if numbers(version) > numbers(promised):
                sys.exit(f"error: {file.name} needs glibc {version}, but tools/dist and the docs promise {promised}")
            newest = max(newest, version, key=numbers)
    return newest


def stem(library: str) -> str:
    return library.split(".so")[0]


def patchelf(file: Path, *options: str | Path) -> str:
    return run(os.environ["PATCHELF"], *options, file)


def needed(file: Path) -> list[str]:
    return patchelf(file, "--print-needed").split()


def symbols(file: Path) -> list[Symbol]:
    found = []
    for line in run("readelf", "--dyn-syms", "--wide", file).splitlines():
        fields = line.split()
        if len(fields) >= 8 and fields[0].removesuffix(":").isdigit():
            size, kind, _binding, _visibility, section, full_name = fields[2:8]
            name, _, version = full_name.replace("@@", "@").partition("@")
            found.append(Symbol(name, version, section != "UND", kind != "OBJECT", int(size, 0)))
    return found


def supplied_by(library: Path, imports: set[Symbol]) -> list[Symbol]:
    wanted = {(symbol.name, symbol.version) for symbol in imports}
    return [symbol for symbol in symbols(library) if symbol.is_defined and (symbol.name, symbol.version) in wanted]


def placeholder_file(library: str) -> str:
    return f"{stem(library)}-placeholder.so"


def placeholder_symbol(library: str, symbol: Symbol) -> str:
    """An unused symbol gets a new name, or a graphics driver that needs the real one would be given ours."""
    return f"unused_{symbol.name}" if stem(library) in UNUSED else symbol.name


def build_placeholder(library: str, wanted: list[Symbol], destination: Path, scratch: Path) -> None:
    code = []
    versions: dict[str, str] = {}
    for symbol in wanted:
        name = placeholder_symbol(library, symbol)
        code.append(f"long {name}(void) {{ return 0; }}" if symbol.is_function else f"char {name}[{symbol.size}];")
        if symbol.version:
            versions[symbol.version] = versions.get(symbol.version, "") + f"{name}; "

    source = scratch / "placeholder.c"
    source.write_text("\n".join(code))
    options = [f"-Wl,-soname,{placeholder_file(library)}"]
    if versions:
        script = scratch / "versions"
        script.write_text("\n".join(f"{version} {{ {names}}};" for version, names in versions.items()))
        options.append(f"-Wl,--version-script,{script}")
    if stem(library) in OPTIONAL:
        options.append(f"-Wl,--auxiliary,{library}")
    run("cc", "-shared", "-fPIC", "-nostdlib", "-s", *options, source, "-o", destination / placeholder_file(library))


def link_to_placeholders(file: Path, left_out: set[str], renames: Path) -> None:
    replaced = sorted(left_out.intersection(needed(file)))
    if any(stem(name) in UNUSED for name in replaced):
        patchelf(file, "--rename-dynamic-symbols", renames)
    if replaced:
        patchelf(file, *(word for name in replaced for word in ("--replace-needed", name, placeholder_file(name))))
