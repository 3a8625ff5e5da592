"""What must hold for any project."""

import math

import numpy_financial as npf
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from enertypes.core.record import ports
from enertypes.core.units import DAY, YEAR
from enertypes.types import EEP, EGP, Annuity, Battery, Tariff

quick = settings(derandomize=True, deadline=None, max_examples=30, database=None)


def between(low, high):
    """Numbers with few digits, so that none is so small that only rounding is left of it."""
    return st.integers(0, 1000).map(lambda n: low + (high - low) * n / 1000)


def some(required, **optional):
    return st.fixed_dictionaries(required, optional=optional)


rates = st.sampled_from([0.0, -0.02, 0.045]) | between(-0.05, 0.15)
lifespans = st.integers(1, 40) | between(0.5, 40)
spans = some({"amount": between(-50, 200)}, first_year=st.integers(0, 3), last_year=st.integers(3, 20))
components = some(
    {"cost": between(100, 9000)},
    lifespan=lifespans,
    cycle_life=between(200, 3000),
    grant=between(0, 100),
    disposal=between(0, 300),
    maintenance=between(0, 200),
    repair_share=between(0, 0.03),
    labour_hours=between(0, 5),
    added_cost=spans,
    price_growth=rates,
    real_maintenance_growth=rates,
    embodied=between(0, 900),
)
carriers = some(
    {},
    access_cost=between(0, 200),
    added_cost=spans,
    export_access_revenue=between(-20, 20),
    tax=between(0, 0.3),
    price_growth=rates,
    real_export_price_growth=rates,
    emission_growth=rates,
    energy_growth=rates,
)
projects = some(
    {
        "period": st.integers(1, 12),
        "market_rate": rates,
        "inflation": rates,
        "labour_rate": st.just(30),
        "carriers": some({"grid": carriers}),
        "components": some({"first": components}, second=components),
    },
    added_revenues=some({"premium": spans}),
    carbon_price_growth=rates,
)
kinds = st.sampled_from([(EEP, {}), (Annuity, {}), (EGP, {}), (EGP, {"emission_cap": 1000})])
inputs = some(
    {
        "grid.consumed": between(0, 2000),
        "grid.exported": between(0, 2000),
        "grid.unmet": between(0, 10),
        "grid.price": between(-0.1, 0.4),
        "grid.export_price": between(-0.1, 0.2),
        "grid.unmet_price": between(0, 2),
        "grid.fixed_charges": between(0, 0.02),
        "grid.emission_factor": between(0, 0.5),
        "components.first.cycle_rate": between(0, 0.1),
        "carbon_price": between(0, 0.2),
    }
)
#: A year as three seasons: their days, and the inputs in each.
years = st.tuples(between(1, 150), between(1, 150), inputs, inputs, inputs).map(
    lambda drawn: list(zip((drawn[0], drawn[1], 365 - drawn[0] - drawn[1]), drawn[2:], strict=True))
)


def simulate(kind, project, year, repeats=1, pieces=1, start=0.0):
    model = kind[0](**project, **kind[1])
    model.reset(start)
    for days, values in year * repeats:
        for _ in range(pieces):
            model.advance(days * DAY / pieces, values)
    return model


def close(expected):
    return approx(expected, rel=1e-7, abs=1e-6, nan_ok=True)


def outputs(model, but=()):
    return {p.name: p.value for p in ports(model) if p.field.role == "output" and not p.name.startswith(but)}


@quick
@given(kinds, projects, years)
def test_totals_equal_their_line_items(kind, project, year):
    model = simulate(kind, project, year)
    groups = model.investment_cost + model.running_cost + model.energy_cost + model.environmental_cost
    assert model.global_cost == close(groups)
    purchases = model.initial_investment + model.replacement_cost + model.disposal_cost
    assert model.investment_cost == close(purchases - model.final_value)
    assert model.investment_cost == close(sum(part.investment_cost for part in model.components))
    assert model.embodied_emissions == close(sum(part.embodied_emissions for part in model.components))
    assert model.net_present_cost == close(-model.income if kind[0] is EGP else model.global_cost)
    tables = model.tables()
    assert sum(row["discounted"] for row in tables["cash_flows"]) == close(model.net_present_cost)
    for name, part in model.components.items():
        rows = [row["discounted"] for row in tables["cash_flows"] if row["item"] == name]
        assert sum(rows) == close(part.investment_cost + part.running_cost)
    assert tables["balance"][-1]["cumulative_cost"] == close(model.net_present_cost)
    assert sum(row["emissions"] for row in tables["yearly"]) == close(model.emissions)
    if not kind[1] and "added_revenues" not in project:
        assert sum(item.annuity for item in (*model.components, *model.carriers)) == close(model.annuity)


@quick
@given(kinds, projects, years, st.integers(2, 40), between(0, YEAR))
def test_neither_the_step_nor_the_start_matters(kind, project, year, pieces, start):
    coarse = simulate(kind, project, year + year[:1])
    fine = simulate(kind, project, year + year[:1], pieces=pieces, start=start)
    assert outputs(fine) == close(outputs(coarse))


@quick
@given(kinds, projects, years)
def test_a_repeating_year_gives_the_same_once_or_throughout(kind, project, year):
    once = simulate(kind, project, year)
    throughout = simulate(kind, project, year, repeats=project["period"])
    progress = ("year", "cost_so_far", "emissions_so_far", "discount_factor", "simulated_share")
    assert outputs(throughout, but=progress) == close(outputs(once, but=progress))
    assert throughout.cost_so_far - throughout.final_value == close(once.net_present_cost)
    assert throughout.emissions_so_far == close(once.emissions)


def test_thirty_years_are_like_one():
    year = [
        (100, {"electricity.consumed": 900, "electricity.price": 0.3}),
        (265, {"electricity.consumed": 50}),
    ]
    project = {"period": 30, "market_rate": 0.04, "inflation": 0.02}
    once, thirty = (simulate((EEP, {}), project, year, repeats) for repeats in (1, 30))
    assert thirty.global_cost == approx(once.global_cost, rel=1e-12)


@quick
@given(st.sampled_from([(EEP, {}), (Annuity, {})]), projects, years)
def test_the_live_cost_meets_the_settled_one(kind, project, year):
    """A moment before a year ends, all but its replacements is in the cost so far."""
    model = simulate(kind, project, year, repeats=project["period"] - 1)
    for days, values in year:
        model.advance(days * DAY - 0.001, values)
    live, last = model.cost_so_far, project["period"]
    rows = model.tables()["cash_flows"]
    settled = sum(row["discounted"] for row in rows if row["year"] < last or row["group"] != "investment")
    assert live == approx(settled, rel=1e-6, abs=1e-3)


@quick
@given(kinds, projects, years)
def test_reading_results_changes_nothing(kind, project, year):
    watched = kind[0](**project, **kind[1])
    for days, values in year * 2:
        watched.advance(days * DAY, values)
        watched.results()
        watched.tables()
    assert outputs(watched) == approx(outputs(simulate(kind, project, year, 2)), rel=0, abs=0, nan_ok=True)


@quick
@given(st.integers(1, 40), rates, rates, st.integers(1, 60), years)
def test_en_15459_and_vdi_2067_agree_where_their_conventions_do(period, rate, growth, life, year):
    """That is with whole lifespans, no inflation, and yearly flows that do not grow."""
    part = {"cost": 5000, "lifespan": life, "price_growth": growth, "maintenance": 70, "grant": 400}
    project = {"period": period, "market_rate": rate, "components": {"first": part}}
    project["carriers"] = {"grid": {"access_cost": 80}}
    en, vdi = (simulate((kind, {}), project, year) for kind in (EEP, Annuity))
    assert vdi.global_cost == close(en.global_cost)
    assert vdi.annuity == close(-npf.pmt(rate if abs(rate) > 1e-9 else 0, period, en.global_cost))


@quick
@given(projects, years)
def test_an_eep_gives_the_annuity_and_emissions_of_an_annuity(project, year):
    en, vdi = (simulate((kind, {}), project, year) for kind in (EEP, Annuity))
    names = ("annuity", "capital_annuity", "operation_annuity", "energy_annuity", "total_emissions")
    assert [getattr(en, name) for name in names] == close([getattr(vdi, name) for name in names])


@quick
@given(st.integers(1, 30), rates, rates, st.integers(1, 40), between(500, 20000), between(100, 3000))
def test_npv_and_irr_agree_with_numpy_financial(period, rate, inflation, life, cost, sales):
    flows = [-cost] + [sales * (1 + inflation) ** year for year in range(1, period + 1)]
    for year in range(life, period + 1, life):
        flows[year] -= cost * (1 + inflation) ** year
    flows[period] += cost * (1 + inflation) ** period * (1 - period % life / life)
    plant = EGP(
        period=period,
        market_rate=rate,
        inflation=inflation,
        carriers={"grid": {"exported": "1 kWh/year", "export_price": sales}},
        components={"plant": {"cost": cost, "lifespan": life}},
    )
    plant.advance(YEAR)
    assert plant.npv == close(npf.npv(rate, flows))
    assert plant.irr == approx(npf.irr(flows), abs=1e-7)


def test_there_is_no_irr_without_a_change_of_sign():
    assert math.isnan(EGP(components={"plant": {"cost": 1}}).irr)


@quick
@given(st.lists(between(0, 5000), min_size=2, max_size=24), between(0, 20), between(0.7, 1))
def test_a_battery_without_generation_never_lowers_a_flat_bill(loads, capacity, efficiency):
    costs = []
    for size in (0, capacity):
        battery = Battery(capacity=size, charge_efficiency=efficiency)
        tariff, house = Tariff(import_price=0.3, export_price=0.1), EEP()
        for load in loads:
            battery.advance(3600, load=load)
            tariff.advance(3600, grid_import=battery.grid_import, grid_export=battery.grid_export)
            house.advance(3600, electricity={"charges": tariff.charges, "credits": tariff.credits})
        costs.append(house.energy_cost)
    assert costs[1] >= costs[0] * (1 - 1e-12)
