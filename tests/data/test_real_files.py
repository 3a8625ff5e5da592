"""Real exports, against readings that were worked out for them with pandas."""

import json
import tomllib

import pytest
from support.samples import sample

import enertypes
from enertypes.cli import main
from enertypes.data import Timeline, Weather
from enertypes.data.inspection import inspect_file

WEATHER = {
    "athens_nsrdb_2019_15min.csv": "2019-01-01T00:00:00+00:00",
    "pvgis_tmy_45_8.csv": "01-01T00:00:00+00:00",
    "pvgis_tmy_45_8.epw": "01-01T00:00:00+00:00",
    "dwd_try2015_aachen.dat": "01-01T00:00:00+01:00",
    "basel.mos": "01-01T00:00:00+00:00",
}
#: The columns to add, and the factor to the unit of the expected figures.
TABLES = {
    "smard_prices_2023_2024.csv": (["Deutschland/Luxemburg [€/MWh] Originalauflösungen"], 1),
    "entsoe_dayahead_2020_15min.csv": (["Day-ahead Price [EUR/MWh]"], 1),
    "dsmr_hourly.csv": (
        ["Electricity 1 (Dutch Users: Low Tariff)", "Electricity 2 (Dutch Users: Normal Tariff)"],
        1,
    ),
    "homewizard_15min.csv": (["Import T1 kWh", "Import T2 kWh"], 1),
    "fluvius_15min.csv": (["Afname"], 1),
    "eplusmtr.csv": (["Electricity:Facility [J](Hourly)"], 1 / 3.6e6),
}


def expected(name):
    return json.loads(sample("expected.json").read_text(encoding="utf-8"))[name]


@pytest.mark.parametrize("name", WEATHER)
def test_weather(name):
    found, right = inspect_file(sample(name)), expected(name)
    assert (found["rows"], found["step"], found["start"]) == (right["rows"], right["step_s"], WEATHER[name])
    assert found["columns"]["temp_air"]["mean"] == pytest.approx(right["temp_mean_C"], abs=1e-4)
    assert found["columns"]["ghi"]["sum"] * found["step"] / 3.6e6 == pytest.approx(
        right["ghi_sum_kWh_m2"], abs=1e-4
    )
    assert not [text for text in found["warnings"] if "peaks" in text]


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("settings", [{}, {"timezone": "Europe/Brussels"}])
def test_tables(name, settings):
    found, right = inspect_file(sample(name), settings=settings), expected(name)
    columns, factor = [found["columns"][label] for label in TABLES[name][0]], TABLES[name][1]
    assert (found["rows"], found["step"]) == (right["rows"], right["step_s"])
    assert (columns[0]["valid"], found["missing_rows"]) == (right["valid"], right.get("missing_hours", 0))
    for key in ("mean", "sum", "min", "max")[: 4 // len(columns)]:
        assert factor * sum(column[key] for column in columns) == pytest.approx(right[key], abs=1e-4)


def test_the_initial_row_of_a_printer_is_no_interval():
    found, right = inspect_file(sample("trnsys_type25_T.prt")), expected("trnsys_type25_T.prt")
    assert (found["rows"], found["step"]) == (right["rows"] - 1, right["step_s"])
    assert found["columns"][right["column"]]["mean"] == pytest.approx(right["mean_without_initial"], abs=1e-4)


@pytest.mark.parametrize("year", [2023, 2024])
def test_one_year_of_prices(year):
    name = "smard_prices_2023_2024.csv"
    (column,) = inspect_file(sample(name), "Deutschland", {"year": year})["columns"].values()
    assert column["mean"] == pytest.approx(expected(name)["mean_by_year"][str(year)], abs=1e-4)


def test_one_site_in_two_formats_gives_the_same_hours():
    paths = sample("pvgis_tmy_45_8.csv"), sample("pvgis_tmy_45_8.epw")
    planes, timeline = {"west": {"tilt": 60, "azimuth": 260}}, Timeline(timezone="Europe/Rome")
    first, second = (
        Weather(file=p.name, planes=planes).load(timeline, p.parent).columns["west.irradiance"] for p in paths
    )
    assert first.start == second.start
    assert first.values == pytest.approx(second.values, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*WEATHER, *TABLES, "trnsys_type25_T.prt"])
@pytest.mark.parametrize("zone", [[], ["--timezone", "Europe/Berlin"]])
def test_the_printed_study_runs(capsys, name, zone):
    assert main(["inspect", str(sample(name)), *zone]) == 0
    study = tomllib.loads(capsys.readouterr().out.partition("In a study:")[2])
    ((model, settings),) = study["models"].items()
    output = next(iter(settings.get("columns", ["ghi"])))
    study["models"]["number"] = {"type": "Equation", "input": f"= {model}.{output} == {model}.{output}"}
    assert enertypes.run(study, engine="python").series["base"]["number.value"].all()
