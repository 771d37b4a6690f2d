"""Prints, as JSON, each speech that `screenplain` finds in a Fountain file: its name line and its spoken lines."""

import json
import sys
from pathlib import Path

from screenplain.parsers import fountain
from screenplain.types import Dialog, DualDialog


def speeches(path: Path) -> list[Dialog]:
    found = []
    with path.open(encoding="utf-8") as file:
        for paragraph in fountain.parse(file):
            if isinstance(paragraph, DualDialog):
                found += [paragraph.left, paragraph.right]
            elif isinstance(paragraph, Dialog):
                found.append(paragraph)
    return found


def described(speech: Dialog) -> dict[str, object]:
    lines = [str(text) for is_parenthetical, text in speech.blocks if not is_parenthetical]
    return {"name": str(speech.character), "lines": lines}


print(json.dumps([described(speech) for speech in speeches(Path(sys.argv[1]))]))
