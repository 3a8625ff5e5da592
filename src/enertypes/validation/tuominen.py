"""The case of Tuominen et al. on cost-effectiveness."""

from collections.abc import Iterator

import enertypes
from enertypes.validation.checks import Case, Figure


def _check(engine: str) -> Iterator[Figure]:
    summary = enertypes.run("example:alexandria_apartment", engine=engine).summary
    for package, published in (("business_as_usual", "8581"), ("low_investment", "11980")):
        investment = summary["packages"][package]["apartment"]["initial_investment"]
        yield Figure(f"Investment, {package.replace('_', ' ')}", published, investment)
    cost = summary["comparison"]["low_investment"]["apartment"]["dgc_per_kwh"]
    yield Figure("DGC per kWh saved", "0.21", cost, tolerance=0.005)


APARTMENT = Case("alexandria_apartment", "Tuominen et al., Table 2 and section 6", _check)
