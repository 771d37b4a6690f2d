"""Gathers the licences of all that is in the package, and says where the source of each library is."""

import json
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from commands import run

INTRODUCTION = """\
The source of foreigners is under the MIT or the Apache-2.0 licence, at your choice: see foreigners/.

This package joins it to FFmpeg and x264, which are under the GNU General Public License. So the package as a whole is
under version 3 of that licence (ffmpeg/COPYING.GPLv3), and comes with no warranty. Whoever passes it on must also
offer its source:

- foreigners: the project's source at commit {commit}, from the place that offers this package.
- The Rust crates in the program, whose versions and licences are in rust-crates.txt: `cargo vendor` in that source
  fetches them. The licences of Rust's standard library are in rust-standard-library.html.
- The libraries below, as built by conda-forge. For those under the GPL or the LGPL, the build scripts and patches are
  in NAME/recipe/. On Linux, tools/package/linux.py then strips them and changes what they link to.
"""

LICENCE_NAME = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense)", re.IGNORECASE)


@dataclass(frozen=True)
class CondaPackage:
    name: str
    version: str
    licence: str
    files: list[Path]
    info: Path


def write(folder: Path, crates: list[dict[str, Any]], ffmpeg: Path, libraries: list[Path]) -> None:
    (folder / "foreigners").mkdir(parents=True)
    for licence in Path().glob("LICENSE-*"):
        shutil.copy(licence, folder / "foreigners")
    (folder / "rust-crates.txt").write_text(crate_licences(crates), encoding="utf-8")
    rust = Path(run("rustc", "--print", "sysroot").strip())
    shutil.copy(rust / "share/doc/rust/COPYRIGHT-library.html", folder / "rust-standard-library.html")

    sections = [INTRODUCTION.format(commit=run("git", "describe", "--always", "--dirty", "--abbrev=12").strip())]
    for package in packages_of(libraries, ffmpeg):
        copy_licences(package, folder / package.name)
        sections.append(describe(package))
    (folder / "README.txt").write_text("\n".join(sections), encoding="utf-8")


def crate_licences(crates: list[dict[str, Any]]) -> str:
    """Lists every crate, and then each distinct licence text once, under the crates that carry it."""
    listing = []
    carriers: dict[str, list[str]] = {}
    for crate in crates:
        if crate["source"] is None:
            continue
        listing.append(f"{crate['name']} {crate['version']}: {crate['license']}")
        for file in sorted(Path(crate["manifest_path"]).parent.rglob("*")):
            if LICENCE_NAME.match(file.name) and file.suffix != ".rs" and file.is_file():
                text = file.read_text(encoding="utf-8", errors="replace").strip()
                carriers.setdefault(text, []).append(crate["name"])
    texts = [f"{'=' * 79}\n{', '.join(names)}\n\n{text}\n" for text, names in carriers.items()]
    return "\n".join([*listing, "", *texts])


def packages_of(libraries: list[Path], ffmpeg: Path) -> list[CondaPackage]:
    # On Windows, FFmpeg is one folder down.
    prefix = ffmpeg if (ffmpeg / "conda-meta").is_dir() else ffmpeg.parent
    unclaimed = {library.resolve() for library in libraries}
    packages = []
    for path in sorted((prefix / "conda-meta").glob("*.json")):
        record = json.loads(path.read_text(encoding="utf-8"))
        files = [prefix.resolve() / name for name in record["files"]]
        if not unclaimed.isdisjoint(files):
            unclaimed.difference_update(files)
            info = Path(record["extracted_package_dir"]) / "info"
            if not info.is_dir():
                sys.exit(f"error: micromamba's copy of {record['name']} is gone; remove {prefix} to fetch it again")
            packages.append(CondaPackage(record["name"], record["version"], record["license"], files, info))
    if unclaimed:
        sys.exit(f"error: the licence of {min(unclaimed)} is unknown, because no package holds it")
    return packages


def copy_licences(package: CondaPackage, folder: Path) -> None:
    folder.mkdir()
    if (package.info / "licenses").is_dir():
        shutil.copytree(package.info / "licenses", folder, dirs_exist_ok=True)
    for file in package.files:
        if "licenses" in file.parts:
            shutil.copy(file, folder)
    if "GPL" in package.licence:
        shutil.copytree(package.info / "recipe", folder / "recipe")


def describe(package: CondaPackage) -> str:
    sources = source_archives(package)
    if "GPL" in package.licence and not sources:
        sys.exit(f"error: {package.name} is under the GPL, and its recipe names no source")
    lines = [f"{package.name} {package.version}", f"  Licence: {package.licence}"]
    lines += [f"  Source:  {source}" for source in sources]
    return "\n".join(lines) + "\n"


def source_archives(package: CondaPackage) -> list[str]:
    """The addresses in the `source` section of the recipe, whose file's name depends on the tool that built it."""
    for name in ("meta.yaml", "rendered_recipe.yaml"):
        recipe = package.info / "recipe" / name
        if recipe.exists():
            text = recipe.read_text(encoding="utf-8")
            section = re.search(r"^(?:source|finalized_sources):\n((?:[ -].*\n)+)", text, re.MULTILINE)
            return re.findall(r"(?:https?|ftp)://\S+", section[1]) if section else []
    return []
