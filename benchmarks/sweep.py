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
STUDY = """
extends = "example:nzeb"

[sweep.grid]
"pv.modules" = { from = 2, to = 80, count = 40 }
"tank.volume" = { from = "100 L", to = "1000 L", count = 10 }
"battery.capacity" = { from = 0, to = 12, count = 25 }
"""


def measured(*arguments: str) -> tuple[float, float, int]:
    """The seconds, the CPU seconds and the peak memory of a command, with the processes that it starts."""
    began, peak, work = time.perf_counter(), 0, {}
    command = psutil.Popen([sys.executable, "-m", "enertypes", *arguments], stdout=subprocess.DEVNULL)
    while command.poll() is None:
        with suppress(psutil.Error):
            processes = [command, *command.children(recursive=True)]
            peak = max(peak, sum(process.memory_info().rss for process in processes))
            work |= {process.pid: sum(process.cpu_times()[:2]) for process in processes}
        time.sleep(0.1)
    if command.returncode:
        sys.exit(f"enertypes {arguments[0]} failed")
    return time.perf_counter() - began, sum(work.values()), peak


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        study.write_text(STUDY, encoding="utf-8")
        measured("run", str(study), "--out", f"{folder}/first")  # compiles, or fills the cache
        single, _, _ = measured("run", str(study), "--out", f"{folder}/single")
        seconds, work, peak = measured("sweep", str(study), "--out", f"{folder}/all", f"--workers={WORKERS}")
    print(f"10,000 one-year hourly cases of example:nzeb, on {WORKERS} cores")
    print(f"  enertypes sweep     {seconds:6.1f} s  ({work:.1f} s of CPU)  {peak / 1e6:.0f} MB")
    print(f"  enertypes run, one  {single:6.1f} s")
    verdict = "met" if seconds < TARGET_SECONDS and peak < TARGET_BYTES else "MISSED"
    print(f"  The target of {TARGET_SECONDS} s and {TARGET_BYTES / 1e9:g} GB is {verdict}")
    print(
        "Each case simulates both packages, appraises and compares them, and asks every model for its\n"
        "warnings. The time is the whole command's, with start-up, journal and result files, but not the\n"
        "first compile. Memory is the sum over all processes."
    )


if __name__ == "__main__":
    main()
