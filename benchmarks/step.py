"""Times the steps of example:nzeb on both engines, beside mosaik stepping a chain of trivial models.

Run it with `python benchmarks/step.py`. It needs the `dev` extra.
"""

import time
from itertools import pairwise

import mosaik
import mosaik_api_v3

import enertypes

CHAINS = (2, 10)
MOSAIK_STEPS = 2000


class Relay(mosaik_api_v3.Simulator):
    """One model that adds 1 to its input."""

    def __init__(self) -> None:
        model = {"public": True, "params": [], "attrs": ["x", "y"]}
        super().__init__({"type": "time-based", "models": {"Relay": model}})
        self.y = 0.0

    def create(self, num, model):
        return [{"eid": "relay", "type": model}]

    def step(self, time, inputs, max_advance):
        self.y = 1.0 + sum(inputs.get("relay", {}).get("x", {}).values())
        return time + 1

    def get_data(self, outputs):
        return {"relay": {"y": self.y}}


def mosaik_model_step(chain: int) -> float:
    with mosaik.World(
        {"Relay": {"python": "__main__:Relay"}}, skip_greetings=True, configure_logging=False
    ) as world:
        relays = [world.start("Relay").Relay() for _ in range(chain)]
        for first, second in pairwise(relays):
            world.connect(first, second, ("y", "x"))
        began = time.perf_counter()
        world.run(until=MOSAIK_STEPS, print_progress=False)
        return (time.perf_counter() - began) / (chain * MOSAIK_STEPS)


def system_step(engine: str, years: int, changes: dict) -> tuple[float, int]:
    """The seconds of a step of the whole study, recording included, and the number of its models."""
    marks = []
    result = enertypes.run(
        "example:nzeb",
        set={"simulation.duration": f"{years} year", **changes},
        engine=engine,
        progress=lambda share: marks.append((time.perf_counter(), share)),
    )
    (began, first), (ended, _) = marks[0], marks[-1]
    return (ended - began) / ((1 - first) * years * 8760), sum(map(len, result.models.values()))


def main() -> None:
    peer = min(mosaik_model_step(chain) for chain in CHAINS * 3)
    print(f"mosaik {mosaik.__version__}, a trivial model's step: {peer * 1e6:.0f} µs")
    whole, models = min(system_step("native", 30, {}) for _ in range(5))
    print(f"native, both packages ({models} models), 30 years: {whole * 1e6:.2f} µs a step (target 0.5)")
    for engine, years, target in (("native", 30, 1000), ("python", 2, 15)):
        step, models = min(system_step(engine, years, {"packages.gas_boiler": False}) for _ in range(5))
        print(
            f"{engine}, the nzeb package ({models} models): {step * 1e6:.2f} µs a step, "
            f"{step / models * 1e6:.3f} µs a model, {peer * models / step:.0f} times faster (target {target})"
        )
    print("Our models do their physics and are recorded; the time of feeding them data is charged to them.")


if __name__ == "__main__":
    main()
