"""Times `enertypes run example:community`, and how it grows with the dwellings and the years.

Run it with `python benchmarks/community.py`, on Linux or macOS. Each case is a whole warm command.
"""

import os
import subprocess
import sys
import tempfile
import time
from importlib.resources import files
from pathlib import Path


def command(folder: Path, dwellings: int, years: int) -> tuple[float, float]:
    """The seconds and the peak megabytes of one run."""
    header, *rows = (files("enertypes") / "examples" / "community.csv").read_text("utf-8").splitlines()
    (folder / "rows.csv").write_text("\n".join([header, *(rows * 10)[:dwellings]]), "utf-8")
    changes = ["homes.rows=rows.csv", f"pv.modules={12 * dwellings}", f"simulation.duration={years} year"]
    arguments = [sys.executable, "-m", "enertypes", "run", "example:community", "--engine", "native"]
    began = time.perf_counter()
    child = subprocess.Popen(
        [*arguments, *(f"--set={change}" for change in changes)],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        sys.exit(f"The run of {dwellings} dwellings failed.")
    return time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command(folder, 10, 1)  # fills the build cache
        base, memory = min(command(folder, 1000, 1) for _ in range(3))
        print(f"1000 dwellings, 1 year: {base:.1f} s, {memory:.0f} MB (target 10 s, 1000 MB)")
        for dwellings, years in ((10_000, 1), (1000, 10)):
            seconds, memory = command(folder, dwellings, years)
            print(
                f"{dwellings} dwellings, {years} year(s): {seconds:.1f} s, {memory:.0f} MB, "
                f"{seconds / base:.1f} times as long (target 12)"
            )


if __name__ == "__main__":
    main()
