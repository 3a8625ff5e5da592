"""Times the reading of a million rows, beside pandas told the file's exact form.

Run it with `python benchmarks/reading.py`. Each figure is the best of three, imports aside.
"""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from enertypes.data import File, Timeline

ROWS = 1_000_000
ZONE = "Europe/Berlin"
#: The format of the stamps, the separator and the decimal mark.
FORMS = {
    "ISO stamps in UTC": ("%Y-%m-%dT%H:%M:%SZ", ",", "."),
    "ISO stamps with offsets": ("%Y-%m-%dT%H:%M:%S%z", ",", "."),
    "German, on the wall clock": ("%d.%m.%Y %H:%M", ";", ","),
}


def best(action: Callable[[], float]) -> tuple[float, float]:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        total = action()
        times.append(time.perf_counter() - start)
    return min(times), total


def with_enertypes(path: Path) -> float:
    timeline = Timeline(duration=ROWS * 60.0, year=2023, timezone=ZONE)
    column = File(file=path.name).load(timeline, path.parent).columns["load"]
    return float(column.values.sum() * column.interval / 3.6e6)


def with_pandas(path: Path, stamps: str, separator: str, decimal: str) -> float:
    frame = pd.read_csv(path, sep=separator, decimal=decimal)
    aware = stamps[-1] in "zZ"
    index = pd.DatetimeIndex(
        pd.to_datetime(frame.pop("time"), format="ISO8601" if aware else stamps, utc=aware)
    )
    frame.index = index if aware else index.tz_localize(ZONE, ambiguous="infer")
    return float(frame["load [kWh]"].sum())


def main() -> None:
    moments = pd.date_range("2023-01-01", periods=ROWS, freq="min", tz=ZONE)
    random = np.random.default_rng(1)
    values = {
        "load [kWh]": random.random(ROWS).round(4),
        "price [EUR/MWh]": (200 * random.random(ROWS)).round(2),
    }
    print(f"{'form':28}{'enertypes':>10}{'pandas':>9}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "meter.csv"
        for name, (stamps, separator, decimal) in FORMS.items():
            shown = moments.tz_convert("UTC") if stamps.endswith("Z") else moments
            table = pd.DataFrame({"time": shown.strftime(stamps), **values})
            table.to_csv(path, sep=separator, decimal=decimal, index=False)
            ours, total = best(partial(with_enertypes, path))
            theirs, expected = best(partial(with_pandas, path, stamps, separator, decimal))
            assert abs(total - expected) < 1e-9 * expected
            print(f"{name:28}{ours:9.2f}s{theirs:8.2f}s{ours / theirs:7.2f}")


if __name__ == "__main__":
    main()
