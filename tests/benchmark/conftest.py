"""Makes the `bench` package importable, and finds the built command. MAYBELOG names it."""

import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT))


@pytest.fixture
def command():
    return Path(os.environ.get("MAYBELOG", ROOT / "build" / "maybelog")).resolve()


@pytest.fixture
def engine(command, tmp_path):
    from bench.engine import Engine

    return Engine(command, tmp_path, limit=120)
