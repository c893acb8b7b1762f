"""Sets up `.venv` in this clone, with nothing but Python's own library, and runs things in it."""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST = (3, 11)


def prepare(extra: str = "") -> None:
    """Install the clone, editable and with `extra`, unless that has been done and still holds."""
    if sys.version_info < OLDEST:
        sys.exit(
            f"Centrality Lab needs Python {OLDEST[0]}.{OLDEST[1]} or later, and this is "
            f"{sys.version.split()[0]}. Run this script with a newer one."
        )
    # An editable install holds the clone's path, so a moved clone is installed again.
    state = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = VENV / f"installed-{extra or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == state:
        return
    print(f"Setting up {VENV}. This is done once, and takes a minute or two.", file=sys.stderr)
    pip = _pip()
    target = f".[{extra}]" if extra else "."
    install = [*pip, "install", "--quiet", "--disable-pip-version-check", "--editable", target]
    if subprocess.call(install, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The install failed, for the reason above. Mend that, and run this script again.")
    stamp.write_text(state)


def run(module: str, *arguments: str) -> NoReturn:
    """Hand this process over to a module in the environment."""
    # -P keeps the working folder off the import path.
    command = [str(PYTHON), "-P", "-m", module, *arguments]
    if os.name == "nt":  # There exec would return to the shell at once.
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


def _pip() -> list[str]:
    """Make the environment if there is none, and return the command of a pip that fills it."""
    own = [str(PYTHON), "-m", "pip"]
    if _succeeds(*own, "--version"):
        return own
    for stamp in VENV.glob("installed-*"):
        stamp.unlink()
    if _succeeds(sys.executable, "-m", "venv", str(VENV)):
        return own
    # Debian's Python cannot put pip in an environment without the package python3-venv.
    outer = [sys.executable, "-m", "pip", "--python", str(PYTHON)]
    made = _succeeds(sys.executable, "-m", "venv", "--without-pip", str(VENV))
    if made and _succeeds(*outer, "--version"):
        return outer
    sys.exit(
        f"Cannot make a virtual environment with pip in {VENV}. Check that the folder can be "
        "written; on Debian or Ubuntu, install the package python3-venv."
    )


def _succeeds(*command: str) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False
