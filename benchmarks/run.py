"""Times a whole `enertypes run example:nzeb`, and the share of it that writes the results.

Run it with `python benchmarks/run.py`. It measures memory only where the system reports it for a child.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

TARGET_SECONDS, TARGET_MEGABYTES, TARGET_REPORT_SECONDS = 3.0, 400, 2.0
ROUNDS = 5

#: Prints the seconds that the results take in a fresh process, their imports included.
SAVING = """
import sys, time, enertypes
result = enertypes.run("example:nzeb")
began = time.perf_counter()
enertypes.save(result, sys.argv[1])
print(time.perf_counter() - began)
"""


def python(*arguments: str) -> tuple[float, bytes]:
    began = time.perf_counter()
    output = subprocess.run([sys.executable, *arguments], check=True, capture_output=True).stdout
    return time.perf_counter() - began, output


def peak_megabytes(*arguments: str) -> float:
    """Asked in a process of its own, so that an earlier compiler does not count."""
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    size = int(python("-c", script, sys.executable, *arguments)[1])
    return size * (1 if sys.platform == "darwin" else 1024) / 1e6


def show(what: str, value: float, unit: str, target: float) -> None:
    verdict = "met" if value < target else "MISSED"
    print(f"  {what:42}{value:7.2f} {unit:3} the target of under {target:g} {unit} is {verdict}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, whatever this shell says.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder, "bytecode"))
        command = ("-m", "enertypes", "run", "example:nzeb", "--out", folder)
        python(*command)  # compiles, or fills the cache
        # They take turns, so that a busy spell of the machine slows all.
        rounds = [
            (python(*command)[0], float(python("-c", SAVING, folder)[1]), python("-c", "import pvlib")[0])
            for _ in range(ROUNDS)
        ]
        whole, saving, peer = map(median, zip(*rounds, strict=True))
        print(f"enertypes run example:nzeb with a warm cache, the median of {ROUNDS}")
        show("The whole command", whole, "s", TARGET_SECONDS)
        show("The report and all other files", saving, "s", TARGET_REPORT_SECONDS)
        if sys.platform != "win32":
            show("Peak memory", peak_megabytes(*command), "MB", TARGET_MEGABYTES)
        print(
            f"  The command takes {whole / peer:.1f} times as long as importing pvlib alone ({peer:.2f} s)."
        )
        sizes = {path.name: path.stat().st_size for path in Path(folder).glob("*.*")}
        page = sizes["report.html"]
        print(f"  It writes {sum(sizes.values()) / 1e6:.1f} MB; the page has {page / 1e3:.0f} kB.")


if __name__ == "__main__":
    main()
