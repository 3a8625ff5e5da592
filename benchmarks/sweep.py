"""Times 10,000 one-year hourly cases of the example building on two cores, and finds their peak memory.

Run it with `python benchmarks/sweep.py`. It needs the `test` extra.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

TARGET_SECONDS, TARGET_BYTES, WORKERS = 30, 1e9, 2
STUDIES = {
    "grid": """
        [sweep.grid]
        "pv.modules" = { from = 2, to = 80, count = 40 }
        "tank.volume" = { from = "100 L", to = "1000 L", count = 10 }
        "battery.capacity" = { from = 0, to = 12, count = 25 }
        """,
    "Monte Carlo": """
        [sweep]
        samples = 10_000
        random."heating.design_power" = { uniform = ["3 kW", "4 kW"] }
        random."house.carriers.electricity.price" = { uniform = [0.15, 0.35] }
        """,
}


def measured(*arguments: str) -> tuple[float, float, int]:
    """The seconds, the CPU seconds and the peak memory of a command, with the processes that it starts."""
    began, peak, work = time.perf_counter(), 0, {}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    command = psutil.Popen([sys.executable, "-m", "enertypes", *arguments], **quiet)
    while command.poll() is None:
        with suppress(psutil.Error):
            processes = [command, *command.children(recursive=True)]
            peak = max(peak, sum(process.memory_info().rss for process in processes))
            work |= {process.pid: sum(process.cpu_times()[:2]) for process in processes}
        time.sleep(0.1)
    if command.returncode:
        sys.exit(f"This failed: enertypes {' '.join(arguments)}")
    return time.perf_counter() - began, sum(work.values()), peak


def main() -> None:
    print(f"10,000 one-year hourly cases of example:nzeb, on {WORKERS} cores")
    with tempfile.TemporaryDirectory() as folder:
        measured("run", "example:nzeb", "--out", f"{folder}/run")  # compiles, or fills the cache
        for name, text in STUDIES.items():
            study = Path(folder, f"{name}.toml")
            study.write_text(f'extends = "example:nzeb"{text}', encoding="utf-8")
            out = f"{folder}/{name}"
            seconds, work, peak = measured("sweep", str(study), "--out", out, f"--workers={WORKERS}")
            verdict = "met" if seconds < TARGET_SECONDS and peak < TARGET_BYTES else "MISSED"
            print(f"  {name:12} {seconds:5.1f} s ({work:.1f} s of CPU), {peak / 1e6:.0f} MB", end="; ")
            print(f"the target of {TARGET_SECONDS} s and {TARGET_BYTES / 1e9:g} GB is {verdict}")
    print(
        "In the grid each case simulates the nZEB package; the gas boiler, which no key reaches, is\n"
        "simulated once. In the Monte Carlo each simulates both. Every case appraises and compares both,\n"
        "and asks each model for its warnings. The time is the whole command's, with start-up, journal and\n"
        "result files, but not the first compile. Memory is the sum over all processes."
    )


if __name__ == "__main__":
    main()
