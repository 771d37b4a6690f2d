"""Running other programs."""

import subprocess
import sys
from pathlib import Path


def run(*command: str | Path) -> str:
    """Gives what the command prints. If it fails, so does the packaging."""
    result = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False)
    if result.returncode != 0:
        sys.exit(f"error: `{' '.join(map(str, command))}` failed with status {result.returncode}")
    return result.stdout
