import numpy as np
import pytest

from enertypes.data import File, Timeline
from enertypes.data.inspection import inspect_file


@pytest.fixture
def save(tmp_path):
    """Writes text, lines or bytes to a file."""

    def write(content, name="data.csv"):
        if not isinstance(content, str | bytes):
            content = "\n".join(content) + "\n"
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


@pytest.fixture
def look(save):
    """What `enertypes inspect` finds in some content."""
    return lambda content, **settings: inspect_file(save(content), settings=settings)


@pytest.fixture
def feed(save):
    """What a study gets from some content. `day` counts from 1 January of the year `run`."""

    def load(content, *, day=0, days=1, run=0, zone="", **settings):
        path = save(content)
        timeline = Timeline(day * 86400.0, days * 86400.0, run, zone)
        return File(file=path.name, **settings).load(timeline, path.parent)

    return load


@pytest.fixture
def at():
    """Reads a column at hours of the study's clock, as the harness does."""

    def read(column, hours):
        index = np.floor((np.asarray(hours) * 3600.0 + 0.5 - column.start) / column.interval).astype(int)
        return column.values[index % len(column.values)].tolist()

    return read
