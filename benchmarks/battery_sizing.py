"""Times one battery size for an hourly year, with bill and NPV, here and in NREL's System Advisor Model.

Run it with `python benchmarks/battery_sizing.py`. It needs the `test` extra.
"""

import time
from collections.abc import Callable

import numpy as np
from PySAM import Battwatts, Cashloan, Utilityrate5

from enertypes.core import Data, State
from enertypes.native import NativeModel
from enertypes.types import BatterySizing

TARGET = 300
SIZES = 40
HOURS = 8760

_random = np.random.default_rng(1)
_hour = np.arange(HOURS)
_sky = np.repeat(_random.uniform(0.2, 1.0, 365), 24) * (1 - 0.35 * np.cos(_hour * 2 * np.pi / HOURS))
GENERATION = (3500 * _sky * np.maximum(-np.cos(_hour * np.pi / 12), 0)).tolist()  # W
LOAD = _random.gamma(3, 220, HOURS).tolist()


class FedSizing(BatterySizing):
    """Reads its inputs from arrays, as it would in a study."""

    generations: list[float] = Data("W", "Generation in each hour")
    loads: list[float] = Data("W", "Load in each hour")
    hour: int = State(0, "1", "Index of the step")

    def step(self, time: float, dt: float) -> None:
        self.generation = self.generations[self.hour]
        self.load = self.loads[self.hour]
        self.hour += 1
        super().step(time, dt)


def build() -> FedSizing:
    return FedSizing(
        generations=GENERATION,
        loads=LOAD,
        max_capacity=SIZES / 2,
        charge_efficiency=0.95,
        discharge_efficiency=0.95,
        import_price=0.165,
        export_price=0.05,
        tiers={"high": {"above": 200, "import_price": 0.174}},
    )


def ours() -> float:
    """Builds, runs and reads back all sizes. Returns the seconds of the compiled part alone."""
    model = build()
    native = NativeModel(model)
    began = time.process_time()
    native.run(0.0, 3600.0, range(HOURS))
    native.results()
    seconds = time.process_time() - began
    native.image.write_back()
    return seconds


def sam() -> Callable[[], float]:
    """Sets SAM up for 5 kWh, and returns what runs it and gives the NPV."""
    battery = Battwatts.default("PVWattsBatteryResidential")
    rates = Utilityrate5.from_existing(battery, "PVWattsBatteryResidential")
    loan = Cashloan.from_existing(battery, "PVWattsBatteryResidential")
    battery.Battery.assign(
        {
            "batt_simple_kwh": 5,
            "batt_simple_kw": 2.5,
            "ac": GENERATION,
            "dc": [power / 0.96 for power in GENERATION],
            "inverter_efficiency": 96,
            "load": [power / 1000 for power in LOAD],
        }
    )
    battery.Lifetime.assign({"analysis_period": 20, "system_use_lifetime_output": 0})
    rates.ElectricityRates.assign(
        {
            "ur_metering_option": 2,
            "ur_ec_sched_weekday": [[1] * 24] * 12,
            "ur_ec_sched_weekend": [[1] * 24] * 12,
            "ur_ec_tou_mat": [[1, 1, 200, 0, 0.165, 0.05], [1, 2, 1e38, 0, 0.174, 0.05]],
        }
    )
    loan.FinancialParameters.loan_term = 20

    def run() -> float:
        for module in (battery, rates, loan):
            module.execute()
        return loan.Outputs.npv

    return run


def seconds_of(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def main() -> None:
    ours()  # compiles, or fills the cache
    theirs = sam()
    # The two take turns, so that a busy spell of the machine slows both.
    rounds = [(seconds_of(theirs), seconds_of(ours) / SIZES, ours() / SIZES) for _ in range(15)]
    peer, whole, compiled = np.median(rounds, axis=0)
    print("One battery size for an hourly year, with bill and NPV")
    print(f"  nrel-pysam Battwatts, Utilityrate5, Cashloan  {peer * 1e3:9.3f} ms")
    print(f"  enertypes, with set-up and reading back       {whole * 1e3:9.3f} ms")
    print(f"  enertypes, compiled part alone                {compiled * 1e3:9.3f} ms", end="")
    print(f"  ({compiled / HOURS * 1e9:.1f} ns a size and step)")
    verdict = "met" if peer / whole >= TARGET else "MISSED"
    print(f"  {peer / whole:.0f} times faster, with set-up; the target of {TARGET} is {verdict}")
    print(
        f"The work differs. Our time is a {SIZES}th of one pass over {SIZES} sizes, compiled beforehand.\n"
        "Each is a store of energy with two efficiencies, billed once, with NPV, IRR and payback over 20\n"
        "years. SAM also models voltage, temperature and wear, looks ahead to shave peaks, bills each of\n"
        "the 20 years with and without the system, and works out loans and taxes. Its set-up is not timed."
    )


if __name__ == "__main__":
    main()
