"""Real data files, which are not part of the project. Tests that need one skip without it."""

import os
from pathlib import Path

import pytest

FOLDER = Path(os.environ.get("ENERTYPES_SAMPLES") or Path(__file__).parents[3] / "shared" / "data")


def sample(name):
    if not (FOLDER / name).exists():
        pytest.skip("the real sample files are absent; ENERTYPES_SAMPLES names their folder")
    return FOLDER / name
