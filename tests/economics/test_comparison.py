"""Comparison and totals against hand calculations."""

import math

import pytest
from pytest import approx

from enertypes.core.units import YEAR
from enertypes.types import EEP, EGP, TEEP, TEGP, Annuity


def project(kind=EEP, part=None, terms=(), **carrier):
    for flow in carrier.keys() & {"consumed", "exported"}:
        carrier[flow] = f"{carrier[flow]} kWh/year"
    terms = {"period": 10, "market_rate": 0.0} | dict(terms)
    model = kind(**terms, carriers={"grid": carrier}, components={"part": part or {}})
    model.advance(YEAR)
    return model


def compare(reference, candidate):
    comparison = type(candidate).comparison()
    comparison.compare(reference, candidate)
    return comparison


def total(kind, *models):
    result = kind()
    for model in models:
        result.collect(model)
    result.results()
    return result


BEFORE = {"consumed": 1000, "price": 0.2, "emission_factor": 0.5}
AFTER = {"consumed": 600, "price": 0.2, "emission_factor": 0.25}


def test_benefits_ratios_and_index_of_an_eep():
    found = compare(project(**BEFORE), project(part={"cost": 500, "lifespan": 20, "embodied": 200}, **AFTER))
    assert (found.economic_benefit, found.energy_benefit) == approx((2000 - 1450, 4000))
    assert (found.environmental_benefit, found.total_environmental_benefit) == approx((3500, 3400))
    assert (found.cost_per_energy_benefit, found.cost_per_environmental_benefit) == approx(
        (0.3625, 1450 / 3500)
    )
    assert (found.benefit_per_cost, found.benefit_per_energy_benefit) == approx((550 / 1450, 550 / 4000))
    assert found.benefit_per_environmental_benefit == approx(550 / 3500)
    assert (found.payback, found.roi, found.npv_per_investment) == approx((6.25, 550 / 250, 550 / 500))
    assert found.effect_index == approx(0.275 + 0.4 + 0.7)
    assert (found.uic_per_kwh, found.dgc_per_kwh, found.dgc_per_kg) == approx((1.25, 0.125, 500 / 3500))
    assert (found.annuity_benefit, found.merit, found.warnings()) == (approx(55), approx(550), [])


def test_an_egp_gains_by_exporting_and_earning_more():
    small = project(EGP, {"cost": 500}, exported=1000, export_price=0.1, emission_factor=0.4)
    large = project(EGP, {"cost": 700}, exported=1500, export_price=0.1, emission_factor=0.2)
    found = compare(small, large)
    assert (found.economic_benefit, found.energy_benefit, found.environmental_benefit) == approx(
        (300, 5000, 1000)
    )
    assert (found.effect_index, found.payback) == approx((0.6 + 0.5 + 0.25, 4))
    assert compare(large, small).merit == approx(-300)


def test_a_smaller_loss_is_an_improvement():
    found = compare(project(EGP, {"cost": 1000}), project(EGP, {"cost": 400}))
    assert found.effect_index == approx(0.6)
    assert found.payback == 0
    assert math.isnan(found.roi)


def test_the_reference_against_itself():
    reference = project(part={"cost": 10, "lifespan": 3}, **BEFORE)
    found = compare(reference, reference)
    assert (found.economic_benefit, found.effect_index, found.warnings()) == (0, 0, [])
    assert all(map(math.isnan, (found.payback, found.roi, found.irr, found.dgc_per_kwh, found.merit)))


def test_only_a_saving_of_primary_energy_makes_an_optimum():
    gas = project(consumed=1000, price=0.2, primary_factor=1.1)
    assert math.isnan(compare(gas, project(consumed=900, price=0.1, primary_factor=2.5)).merit)
    assert compare(gas, project(consumed=1100, price=0.1, primary_factor=0.2)).merit == approx(900)


def test_the_final_value_does_not_pay_back():
    found = compare(project(**BEFORE), project(part={"cost": 1000, "lifespan": 50}, **AFTER))
    assert found.npv == approx(600)
    assert math.isnan(found.payback)


def test_a_replacement_at_the_end_does_not_undo_the_payback():
    found = compare(project(**BEFORE), project(part={"cost": 760, "lifespan": 10}, **AFTER))
    assert (found.payback, found.warnings()) == (approx(9.5), [])


def test_a_package_that_only_costs_more_never_pays_back():
    assert math.isnan(compare(project(**AFTER), project(**BEFORE)).payback)


def test_a_payback_that_falls_back_and_several_rates():
    # The yearly flows are -100, 230 and -132, whose rates are 10 and 20 %.
    terms = {"period": 2, "market_rate": 0.05}
    part = {"cost": 100, "maintenance": 0, "added_cost": {"amount": 362, "first_year": 2}}
    found = compare(project(terms=terms, consumed=230, price=1), project(part=part, terms=terms))
    assert (found.irr, found.payback) == approx((0.1, 105 / 230))
    assert found.payback_falls_back and found.several_irrs
    assert ["does not last" in found.warnings()[0], "several" in found.warnings()[1]] == [True, True]


def test_unlike_terms_are_pointed_out():
    found = compare(project(**BEFORE), project(terms={"period": 5}, **BEFORE))
    assert "like with like" in found.warnings()[0]


def test_a_total_of_eeps():
    both = total(
        TEEP, project(terms={"area": 30}, **BEFORE), project(EEP, {"cost": 300}, {"area": 70}, **AFTER)
    )
    assert (both.global_cost, both.global_cost_per_area, both.annuity) == approx((3500, 35, 350))
    assert (both.emissions, both.simulated_share) == approx((6500, 0.1))
    assert sum(row["discounted"] for row in both.tables()["cash_flows"]) == approx(3500)


def test_totals_are_compared_like_projects():
    before = total(TEEP, project(**BEFORE), project(**BEFORE))
    after = total(TEEP, project(**BEFORE), project(part={"cost": 400}, **AFTER))
    assert compare(before, after).payback == approx(5)


def test_a_total_of_egps_and_its_reuse():
    plant = project(EGP, {"cost": 500}, exported=1000, export_price=0.1)
    plants = total(TEGP, plant, plant)
    assert (plants.revenue, plants.global_cost, plants.income, plants.payback) == approx(
        (2000, 1000, 1000, 5)
    )
    plants.clear()
    plants.results()
    assert plants.income == 0
    assert "empty" in plants.warnings()[0]


def test_what_consumers_pay_a_producer_cancels():
    plant = project(EGP, {"cost": 500}, exported=1000, export_price=0.2)
    joint = total(TEEP, project(**BEFORE), plant)
    assert (joint.global_cost, joint.energy_balance) == approx((500, 0), abs=1e-6)


@pytest.mark.parametrize("other", [{"terms": {"period": 11}}, {"kind": Annuity}])
def test_a_total_refuses_unlike_terms(other):
    with pytest.raises(ValueError, match="must share period"):
        total(TEEP, project(), project(**other))


def test_the_same_investment_added_up_another_way_is_none():
    def house(price, *costs):
        parts = {f"part {number}": {"cost": cost} for number, cost in enumerate(costs)}
        model = EEP(components=parts, carriers={"grid": {"consumed": 1000, "price": price}})
        model.advance(YEAR)
        return model

    assert 1000.2 + 2000.4 != 3000.6
    for first, second in (((1000.2, 2000.4), (3000.6,)), ((3000.6,), (1000.2, 2000.4))):
        dearer = compare(house(0.1, *first), house(0.2, *second))
        assert all(map(math.isnan, (dearer.payback, dearer.irr, dearer.npv_per_investment)))


@pytest.mark.parametrize("factor", ["emission_factor", "primary_factor"])
def test_a_factor_on_one_side_only_is_pointed_out(factor):
    counted, uncounted = project(consumed=1000, **{factor: 0.5}), project(consumed=1000)
    assert factor in compare(counted, uncounted).warnings()[0]
    assert factor in compare(uncounted, counted).warnings()[0]
    assert compare(counted, project()).warnings() == compare(uncounted, uncounted).warnings() == []
