import pytest
from support.studies import both_engines, run
from support.toys import Meter

MODELS = {
    "meter": {"type": Meter, "power": "= '1 kW' if time < '1 year' else '3 kW'"},
    "boiler": {"type": "Boiler", "demand": "= meter.power"},
}
DAYS = {"step": "1 day", "duration": "2.2 year"}


@both_engines
def test_the_first_year_is_kept_whole_and_each_year_as_totals(engine):
    result = run(MODELS, engine, simulation=DAYS)
    assert list(result.series["base"].index) == [86400 * day for day in range(365)]
    yearly = result.yearly["base"].set_index("output")
    assert list(yearly.loc["boiler.heat_supplied", "total"]) == pytest.approx([8760, 26280, 5256])
    assert list(yearly.loc["boiler.heat_supplied", "mean"]) == [1000, 3000, 3000]
    assert list(yearly.loc["meter.energy", "last"]) == pytest.approx([8760, 35040, 40296])


@pytest.mark.parametrize(("record", "rows"), [("all", 803), ("none", 0)])
def test_the_record_is_chosen(record, rows):
    result = run(MODELS, simulation=DAYS | {"record": record, "outputs": ["meter.*"]})
    assert result.series["base"].shape == (rows, 1)
    assert len(result.yearly["base"]) == 3
