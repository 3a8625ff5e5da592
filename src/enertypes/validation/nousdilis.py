"""The claims of Nousdilis et al. on batteries. Their results are plots, for unpublished weather and load."""

from collections.abc import Iterator
from typing import Any

import enertypes
from enertypes.validation.checks import Case, Claim

_STUDY = "example:battery_sizing"
_PUBLISHED_PRICE = 600
_TIER = (
    "The paper leaves the billing period open, and the study assumes four months. A small battery then takes "
    "one period below the 2000 kWh tier, which lowers the price of all its energy. Without the tier no size "
    "pays."
)


def _check(engine: str) -> Iterator[Claim]:
    plan = {"grid": {"sizing.battery_cost": [200, 400, _PUBLISHED_PRICE]}}
    cases = enertypes.sweep(_STUDY, plan, engine=engine).cases
    grid = cases[cases["analysis"] == "grid"].set_index(["package", "sizing.battery_cost"])
    paid, unpaid = grid.loc["paid_exports"], grid.loc["unpaid_exports"]
    for rule, table in (("paid", paid), ("unpaid", unpaid)):
        yield _does_not_pay(rule, table.loc[_PUBLISHED_PRICE], engine)
    npv, break_even = "sizing.best_npv", "sizing.break_even_cost"
    for rule, table in (("paid", paid), ("unpaid", unpaid)):
        price = table.index[0]
        yield Claim(
            f"It pays as prices fall, exports {rule}",
            bool(table[npv].is_monotonic_decreasing and table[npv][price] > table[npv][_PUBLISHED_PRICE]),
            f"below {table[break_even][price]:.0f} per kWh; at {price:g}, {_best(table.loc[price])}",
        )
    gains = unpaid[npv] - paid[npv]
    yield Claim(
        "It pays better when exports earn nothing",
        bool((gains >= 0).all() and (gains[paid[npv] > 0] > 0).all() and gains.max() > 0),
        f"the best NPV is higher by {gains.min():.0f} to {gains.max():.0f}, at 200 to 600 per kWh",
    )


def _does_not_pay(rule: str, row: Any, engine: str) -> Claim:
    label = f"At {_PUBLISHED_PRICE} per kWh no battery pays, exports {rule}"
    evidence = f"{_best(row)}; break-even at {row['sizing.break_even_cost']:.0f} per kWh"
    holds = bool(row["sizing.best_capacity"] == 0)
    if holds or rule == "paid":
        return Claim(label, holds, evidence)
    flat = enertypes.run(_STUDY, set={"sizing.tiers": False}, engine=engine).models["unpaid_exports"][
        "sizing"
    ]
    evidence += f", or {flat.break_even_cost:.0f} without the tier"
    return Claim(label, flat.best_capacity == 0, evidence, _TIER, departs=True)


def _best(row: Any) -> str:
    if row["sizing.best_capacity"] == 0:
        return "none is best"
    return f"{row['sizing.best_capacity']:g} kWh has an NPV of {row['sizing.best_npv']:.0f}"


BATTERY = Case("battery_sizing", "Nousdilis et al., section V, with other weather and load", _check)
