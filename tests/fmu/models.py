"""Types with one of everything, and a small study, for the tests of export."""

import math

from enertypes import Data, Input, Output, Parameter, State, Type

HOUSE = {
    "simulation": {"step": "1 h", "duration": "1 year"},
    "finance": {"period": 10, "market_rate": 0.05},
    "models": {"house": {"type": "EEP", "carriers": {"electricity": {"price": 0.25}}}},
}


class Heater(Type):
    """Heats <b>water</b> & counts "energy"."""

    gain: float = Parameter(1.0, "1", "Share of the power that counts", min=0, max=2)
    limit: float = Parameter(None, "W", "Most power", above=0)
    mode: str = Parameter("add", "1", "What to do with the power", choices=("add", "subtract"))
    stored: int = Parameter(0, "kWh", "Energy at the start", min=0)
    weights: list[float] = Parameter([1.0, 2.0, 3.0], "1", "Weight of each stage", min=0)
    memory: int = Parameter(4, "1", "Steps remembered", min=1, structural=True)
    label: str = Parameter("</td><script>", "", "A name")
    standby: list[float] = Data("W", "Power added in each hour, repeating")

    power: float = Input(0.0, "W", "Mean power", min=0)
    rise: float = Input(1.0, "delta_K", "Rise in temperature")
    on: bool = Input(True, "1", "Whether it runs")
    stage: int = Input(0, "1", "Index of the weight", min=0)

    energy: float = Output("kWh", "Energy so far")
    temperature: float = Output("degC", "Temperature", initial=20.0)
    steps: int = Output("1", "Steps so far")
    hot: bool = Output("1", "Whether the energy is above 1 kWh")
    recent: float = Output("W", "Sum of the remembered powers", lazy=True)
    per_rise: float = Output("", "Energy per rise", lazy=True)
    undefined: float = Output("1", "Never known", initial=math.nan)

    history: list[float] = State(0.0, "W", "The last powers", size=lambda self: self.memory)

    def start(self) -> None:
        if self.mode == "subtract" and self.stored == 0:
            raise ValueError("There is nothing to subtract from. Set stored.")
        self.energy = self.stored

    def step(self, time: float, dt: float) -> None:
        power = self.gain * self.weights[self.stage] * self.power if self.on else 0.0
        if not math.isnan(self.limit):
            power = min(power, self.limit)
        if len(self.standby) > 0:
            power += self.standby[math.floor(time / 3600) % len(self.standby)]
        self.energy += (power if self.mode == "add" else -power) * dt / 3.6e6
        self.history[self.steps % self.memory] = power
        self.temperature = 20.0 + self.rise
        self.steps += 1
        self.hot = self.energy > 1.0

    def results(self) -> None:
        self.recent = 0.0
        for power in self.history:
            self.recent += power
        self.per_rise = self.energy / self.rise


class Median(Type):
    """Outside the subset: it keeps a list that it never declared."""

    gain: float = Parameter(1.0, "1", "Factor", min=0, max=2)
    power: float = Input(0.0, "W", "Power", min=0)
    median: float = Output("W", "Median so far", lazy=True)

    def start(self):
        import numpy as np

        self.seen = []
        self.totals = {"all": np.zeros((1, 2))}

    def step(self, time, dt):
        self.seen.append(self.gain * self.power)
        self.totals["all"][0, 1] += 1 / (self.power - 13)

    def results(self):
        self.median = sorted(self.seen)[len(self.seen) // 2] if self.seen else 0.0

    def warnings(self):
        return ["100 % of the values are guesses."]
