"""A study whose results can be worked out by hand, and Types that misbehave on request."""

from pathlib import Path

import pandas as pd

#: With no interest, a package costs 10 years × price × energy, plus its insulation.
HOUSE = """
[simulation]
step = "73 day"

[finance]
period = 10
market_rate = 0

[models.house]
type = "EEP"
carriers.electricity = { consumed = "1000 kWh/year", price = 0.2 }

[packages.as_built]

[packages.insulated]
house.carriers.electricity.consumed = "600 kWh/year"
house.components.insulation.cost = 900
"""
PRICE = "house.carriers.electricity.price"
COST = "house.global_cost"

TRACER = '''
import os
import time as clock

from enertypes import Input, Output, Parameter, Type


class Tracer(Type):
    """Notes each case that it ends, with the process. It runs on the Python engine only."""

    number: float = Parameter(0.0)
    log: str = Parameter("")
    seconds: float = Parameter(0.0)
    fatal: float = Parameter(-1.0)
    signal: float = Input(1.0, "")
    square: float = Output()

    def step(self, time, dt):
        print("a Type may print")
        clock.sleep(self.seconds)
        if self.number == self.fatal:
            os._exit(7)
        self.square = self.signal * self.number**2

    def results(self):
        with open(self.log, "a", encoding="utf-8") as file:
            file.write(f"{self.number:g} {os.getpid()}\\n")
'''


def write(folder: Path, text: str, name: str = "study.toml") -> Path:
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def traced(folder: Path, count: int, seconds: float = 0.0, more: str = "") -> Path:
    """A sweep of one step whose case n gives n squared."""
    write(folder, TRACER, "tracer.py")
    return write(
        folder,
        f"""
        simulation = {{ step = "1 h", duration = "1 h" }}
        sweep.grid."tracer.number" = {{ from = 1, to = {count}, step = 1 }}
        sweep.maximise = "tracer.square"
        [models.tracer]
        type = "tracer:Tracer"
        log = '{folder / "log"}'
        seconds = {seconds}
        {more or "signal = 1"}
        """,
    )


def trace(folder: Path) -> list[tuple[int, int]]:
    """The number and the process of each case that has ended."""
    lines = (folder / "log").read_text("utf-8").split("\n")[:-1] if (folder / "log").exists() else []
    return [(int(line.split()[0]), int(line.split()[1])) for line in lines]


def assert_same(first, second):
    for name in ("cases", "curve", "percentiles", "chances", "sensitivity"):
        pd.testing.assert_frame_equal(getattr(first, name), getattr(second, name), check_exact=True)
    assert first.warnings == second.warnings
