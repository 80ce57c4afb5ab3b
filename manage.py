#!/usr/bin/env python3
"""The `assetmaint` command, for a checkout. It finds the checkout's `.venv` by itself."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path


def enter_virtual_environment() -> None:
    venv = Path(__file__).resolve().parent / ".venv"
    python = venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists() or Path(sys.prefix).resolve() == venv.resolve():
        sys.exit("The dependencies are not installed. Run `make setup` first.")
    command = [str(python), *sys.argv]
    if os.name == "nt":  # exec does not keep the exit status there
        sys.exit(subprocess.call(command))
    os.execv(python, command)


if __name__ == "__main__":
    if not all(importlib.util.find_spec(name) for name in ("django", "unfold", "ortools")):
        enter_virtual_environment()

    from assetmaint.cli import main

    main()
