import pytest
from support.studies import both_engines, refusal, run, value
from support.toys import Fuse, Line, Meter

import enertypes
from enertypes.coupling import exportable
from enertypes.native import translate

ROWS = [{"demand": "1 kW", "gain": 1}, {"demand": "2000 W", "gain": 2}, {"demand": "5 kW", "gain": 1}]


def shared_plant(rows):
    homes = {
        "meter": {"type": Meter, "gain": "= row.gain", "power": "= row.demand * cover"},
        "last": {"type": Line, "x": "= delay(meter.power)", "slope": "= row.number + 0"},
    }
    models = {
        "cover": value("= min(1, '4 kW' / sum(homes.row.demand))"),
        "all": value("= sum(homes.meter.energy)", "kWh"),
    }
    return {"models": models, "groups": {"homes": {"rows": rows, "models": homes}}}


@both_engines
def test_rows_share_a_plant(engine):
    result = run(engine=engine, hours=2, **shared_plant(ROWS))
    assert list(result.tables["base"]["homes.meter"]["rows"]["energy"]) == [1, 4, 5]
    assert [each.y for each in result.models["base"]["homes.last"]] == [500, 2000, 7500]
    assert list(result.series["base"]["all.value"]) == [5, 10]


def test_rows_come_from_a_table_file(tmp_path):
    (tmp_path / "homes.csv").write_text("demand [kW];gain\n1,0;1\n2,0;2\n5,0;1\n")
    assert run(hours=2, **shared_plant(str(tmp_path / "homes.csv"))).models["base"]["all"].value == 10


def test_the_code_does_not_grow_with_the_rows():
    few, many = (translate(type(exportable(shared_plant(ROWS * count)).model)) for count in (1, 50))
    assert few == many


@both_engines
def test_a_loop_may_run_through_a_group(engine):
    homes = {"a": {"type": Line, "x": "= centre.y", "slope": "= row.number / 12", "offset": 10}}
    models = {"centre": {"type": Line, "x": "= sum(homes.a.y)"}}  # y = y / 2 + 30
    result = run(models, engine, groups={"homes": {"rows": 3, "models": homes}})
    assert result.models["base"]["centre"].y == pytest.approx(60, abs=1e-3)
    assert [each.steps for each in result.models["base"]["homes.a"]] == [3, 3, 3]


def test_each_row_may_have_its_own_data():
    homes = {
        "data": {"type": "Schedule", "values": "= row.values", "unit": "kW"},
        "meter": {"type": Meter, "power": "= data.value"},
    }
    result = run({}, groups={"homes": {"rows": [{"values": [1]}, {"values": [1, 2]}], "models": homes}})
    assert [meter.energy for meter in result.models["base"]["homes.meter"]] == [3, 4]


def test_a_package_changes_a_group():
    packages = {"old": {}, "new": {"homes": {"rows": ROWS[:1], "models": {"meter": {"gain": 3}}}}}
    found = run(hours=1, packages=packages, **shared_plant(ROWS)).summary["packages"]
    assert (found["old"]["all"]["value"], found["new"]["all"]["value"]) == (5, 3)


@both_engines
def test_a_fault_names_its_row(engine):
    homes = {"rows": [{"at": 1e6}, {"at": 3600}], "models": {"fuse": {"type": Fuse, "at": "= row.at"}}}
    with pytest.raises(enertypes.SimulationError, match=r"homes\.fuse, row 2 at 3600 s"):
        run({}, engine, groups={"homes": homes})


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([{"demand": "1 kW", "gain": 1}, {"demand": "1 kW", "gain": -1}], "meter.gain: -1 is not valid"),
        ([{"demand": "1 kW", "gain": 1}, {"demand": "1 kWh", "gain": 1}], "Column 'demand', row 2"),
        ([{"demand": "1 kW", "gian": 1}], "Did you mean 'gian'?"),
        (10**9, "groups.homes.rows: A group has 1 to 100,000 rows"),
        ("absent.csv", "no such file"),
    ],
)
def test_a_bad_table_is_refused(rows, words):
    assert words in refusal(**shared_plant(rows))


def test_a_value_for_each_row_needs_a_sum():
    study = shared_plant(ROWS)
    study["models"]["all"]["input"] = "= homes.meter.energy"
    assert "Put it in sum(...)" in refusal(**study)


@pytest.mark.parametrize("cells", [("1 kW", 500), (500, "1 kW")])
def test_a_column_has_units_in_every_row_or_in_none(cells):
    group = {"rows": [{"p": cell} for cell in cells], "models": {"a": value("= 2 * row.p", "W")}}
    assert "row 2: Only one of it and the first row has a unit" in refusal({}, groups={"g": group})
