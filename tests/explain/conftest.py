"""A fixture that drives the built command. MAYBELOG names it."""

import os
import subprocess
from pathlib import Path

import pytest

COMMAND = Path(os.environ.get("MAYBELOG", Path(__file__).parents[2] / "build" / "maybelog")).resolve()


@pytest.fixture
def maybelog():
    """Runs the command, checks its exit status, and gives the finished process."""

    def run(*arguments, text="", status=0):
        done = subprocess.run(
            [COMMAND, *arguments], input=text, capture_output=True, encoding="utf-8", timeout=120
        )
        assert done.returncode == status, done.stderr
        return done

    return run
