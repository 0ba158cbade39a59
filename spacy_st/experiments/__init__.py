"""Two commands that hand over to a clone's scripts of the same names."""

import os
import subprocess
import sys
from pathlib import Path


def forward(name: str) -> None:
    """Run `scripts/NAME.py` with this command's arguments.

    It gets a new interpreter, since `python -m` has put the clone's source tree, which may not be
    compiled, ahead of the installed package.
    """
    script = Path("scripts", f"{name}.py")
    if not (script.is_file() and Path("project.yml").is_file()):
        print(f"error: {script} is missing: run this in a clone of spacy-st", file=sys.stderr)
        sys.exit(2)
    command = [sys.executable, str(script), *sys.argv[1:]]
    if os.name == "posix":
        os.execv(sys.executable, command)
    sys.exit(subprocess.call(command))
