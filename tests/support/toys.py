"""Small Types whose results can be worked out by hand."""

from enertypes import Input, Output, Parameter, State, Type


class Meter(Type):
    """Integrates a power."""

    gain: float = Parameter(1.0, "1", "Calibration factor", min=0)
    power: float = Input(0.0, "W", "Mean power over the step", min=0)
    energy: float = Output("kWh", "Energy so far")
    doubled: float = Output("kWh", "Twice the energy", lazy=True)

    def step(self, time: float, dt: float) -> None:
        self.energy += self.gain * self.power * dt / 3.6e6

    def results(self) -> None:
        self.doubled = 2 * self.energy


class Line(Type):
    """y = slope x + offset, with a memory that a repeated step would spoil."""

    slope: float = Parameter(1.0, "1", "Factor")
    offset: float = Parameter(0.0, "W", "Value at zero")
    x: float = Input(0.0, "W", "Argument")
    y: float = Output("W", "Value")
    steps: int = Output("1", "Steps taken")
    total: float = Output("W", "Sum of the values")
    sums: list[float] = State(0.0, "W", "Half of it, in a short array", size=1)
    more: list[float] = State(0.0, "W", "The other half, at the end of a long one", size=100)

    def step(self, time: float, dt: float) -> None:
        self.y = self.slope * self.x + self.offset
        self.steps += 1
        self.sums[0] += self.y / 2
        self.more[-1] += self.y / 2
        self.total = self.sums[0] + self.more[-1]


class Fuse(Type):
    """Fails at a given time."""

    at: float = Parameter(7200.0, "s", "Time of the failure")
    value: float = Output("1", "One over the time that is left")

    def start(self) -> None:
        if self.at < 0:
            raise ValueError("at must not lie before the start.")

    def step(self, time: float, dt: float) -> None:
        self.value = 1.0 / (self.at - time)


class Logbook(Type):
    """Uses Python that does not compile."""

    x: float = Input(0.0, "W", "Value to keep")
    median: float = Output("W", "Upper median so far")
    clock: float = Output("s", "The model's own clock at the start of the step")

    def start(self) -> None:
        self.seen = []

    def step(self, time: float, dt: float) -> None:
        self.seen.append(self.x)
        self.median = sorted(self.seen)[len(self.seen) // 2]
        self.clock = self.time
