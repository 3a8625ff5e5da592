"""The reference output of ReSiE's multi-family house."""

from collections.abc import Iterator

import enertypes
from enertypes.validation.checks import Case, Figure

_ANNUITIES = {
    "annuity": "24772.18",
    "capital_annuity": "15299.98",
    "operation_annuity": "4580.32",
    "energy_annuity": "4891.88",
}


def _check(engine: str) -> Iterator[Figure]:
    house = enertypes.run("example:vdi2067_house", engine=engine).summary["packages"]["base"]["house"]
    for output, published in _ANNUITIES.items():
        yield Figure(output.replace("_", " ").capitalize(), published, house[output])
    note = "Within 0.1, since the first year's emissions are rounded to 0.01."
    yield Figure("Emissions, kg", "391651.79", house["total_emissions"], note=note, tolerance=0.1)


HOUSE = Case("vdi2067_house", "ReSiE, the multi-family house", _check)
