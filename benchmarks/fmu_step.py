"""The cost of one step of an EEP's FMU in a C host: native against pythonfmu.

Each step sets a power, steps and reads one output. Run it from a checkout: python benchmarks/fmu_step.py
"""

import os
import sys
import sysconfig
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from fmu.hosting import in_c_host

import enertypes
from enertypes.types import EEP

HOURS = 30 * 8760
HOUSE = EEP(
    period=30,
    carriers={"electricity": {"price": 0.25, "access_cost": 120}},
    components={"heat_pump": {"cost": 11700, "lifespan": 15, "maintenance": 234}},
)


def python_for_a_c_host() -> dict[str, str]:
    """pythonfmu's binary is not linked to Python, so the host must preload it."""
    library = Path(sysconfig.get_config_var("LIBDIR"), sysconfig.get_config_var("INSTSONAME"))
    return os.environ | {"LD_PRELOAD": str(library), "PYTHONPATH": os.pathsep.join(sys.path)}


def best_of(repeats: int, path: Path, output: str, steps: int, **how: object) -> tuple[float, float]:
    runs = [in_c_host(path, {"electricity.consumed": 1000.0}, [output], steps, **how) for _ in range(repeats)]
    return runs[0][0][output], min(seconds for _, seconds in runs)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        native = enertypes.export(HOUSE, Path(folder, "native.fmu"))
        python = enertypes.export(HOUSE, Path(folder, "python.fmu"), backend="python")
        print(f"{'Output read at every step':<28}{'native, us':>12}{'pythonfmu, us':>16}{'ratio':>8}")
        times = {}
        cases = [("cost_so_far", HOURS, 8760), ("running_cost", HOURS, 8760), ("global_cost", 8760, 500)]
        for output, steps, peer_steps in cases:
            _, own = best_of(5, native, output, steps)
            value, peer = best_of(3, python, output, peer_steps, env=python_for_a_c_host())
            assert abs(best_of(1, native, output, peer_steps)[0] - value) <= 1e-9 * abs(value)
            print(f"{output:<28}{own * 1e6:>12.3f}{peer * 1e6:>16.1f}{peer / own:>8.0f}")
            times[output] = own, peer
    met = all(
        own < 0.2e-6 and peer >= 100 * own for own, peer in (times["cost_so_far"], times["running_cost"])
    )
    print(f"With the first two: under 0.2 us, and 100 times faster: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
