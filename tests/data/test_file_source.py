"""What a study gets from a file: units, registers and gaps."""

import pytest

import enertypes
from enertypes.core import InputError


def table(heading, values, minutes=360):
    stamps = (
        f"2018-01-{1 + n * minutes // 1440:02} {n * minutes // 60 % 24}:{n * minutes % 60:02}"
        for n in range(999)
    )
    return [f"time,{heading}", *(f"{t},{v}" for t, v in zip(stamps, values, strict=False) if v is not None)]


@pytest.mark.parametrize(
    ("heading", "unit", "factor"),
    [
        ("x [kWh]", "W", 1000 / 6),
        ("x [MJ]", "W", 1e6 / 21600),
        ("x [Wh/m2]", "W/m2", 1 / 6),
        ("x [l]", "m3/s", 1e-3 / 21600),
        ("x [kW]", "kW", 1),
        ("x [€/MWh]", "EUR/MWh", 1),
        ("x [gCO2/kWh]", "gCO2/kWh", 1),
        ("x [°C]", "degC", 1),
    ],
)
def test_amounts_become_rates_and_the_rest_stay(feed, heading, unit, factor):
    column = feed(table(heading, [3, 1, 4, 2])).columns["x"]
    assert column.unit == unit
    assert column.values == pytest.approx([3 * factor, factor, 4 * factor, 2 * factor])


def test_power_or_energy_is_never_guessed(feed):
    lines = table("load", [3, 1, 4, 2])
    with pytest.raises(InputError, match=r"data\.csv: 'load' has no unit.*Set unit"):
        feed(lines)
    assert feed(lines, unit="kWh").columns["load"].values[0] == 500
    assert feed(lines, columns={"p": {"column": "LOAD", "unit": "kW"}}).columns["p"].values[0] == 3


def test_a_price_or_a_cost_is_never_guessed(feed):
    with pytest.raises(InputError, match="EUR/kWh"):
        feed(table("x (EUR)", [3, 1, 4, 2]))
    assert feed(table("x (EUR)", [3, 1, 4, 2]), kind="amount").columns["x"].unit == "EUR/s"


def test_an_unknown_column_gets_the_nearest_name(feed):
    with pytest.raises(InputError, match=r"Did you mean 'Import \[kWh\]'"):
        feed(table("Import [kWh]", [3, 1, 4, 2]), columns={"p": {"column": "Improt kWh"}})


@pytest.mark.parametrize("stamps", ["auto", "start", "end", "instant"])
def test_n_readings_make_one_interval_fewer(feed, stamps):
    found = feed(table("x [kWh]", [9000, 9006, 9018, 9018, 9021]), stamps=stamps)
    assert found.columns["x"].values == pytest.approx([1000, 2000, 0, 500])
    assert "meter's readings" in " ".join(found.warnings)


def test_a_short_rise_may_be_either(feed):
    lines = table("x [kWh]", [6, 12, 18, 24, 30])
    with pytest.raises(InputError, match='kind = "register"'):
        feed(lines)
    assert feed(lines, kind="register").columns["x"].values == pytest.approx([1000] * 4)
    assert feed(lines, kind="amount").columns["x"].values == pytest.approx([1000, 2000, 3000, 4000])
    assert feed(lines, kind="mean").columns["x"].unit == "kWh"


def test_a_register_keeps_its_energy_across_a_gap_and_a_reset_is_a_gap(feed):
    found = feed(table("x [kWh]", [9000, 9006, None, 9018, 9021]), fill="zero")
    assert found.columns["x"].values == pytest.approx([1000, 1000, 1000, 500])
    assert "spread evenly" in " ".join(found.warnings)
    with pytest.raises(InputError, match="2018-01-01 06:00 for 6 h"):
        feed(table("x [kWh]", [9000, 9006, 0, 6, 12]), kind="register")


def test_a_year_of_readings_lacks_its_last_interval_and_can_be_filled(feed):
    days = [
        (month, day)
        for month, n in enumerate([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
        for day in range(n)
    ]
    lines = ["date,reading [kWh]", *(f"2018-{m + 1}-{d + 1},{24 * n}" for n, (m, d) in enumerate(days))]
    with pytest.raises(InputError, match="needs 31 Dec"):
        feed(lines, days=365)
    assert feed(lines, days=365, fill="previous").columns["reading"].values == pytest.approx([1000] * 365)


GAPPED = table("x [W]", [10, 20, 30, 40, 50, "", None, 80])


def test_a_gap_is_an_error_that_names_its_rows(feed):
    with pytest.raises(
        InputError, match=r"no value in 2 of 8 intervals: 2018-01-02 06:00 for 12 h \(line 7\)"
    ):
        feed(GAPPED, days=2)


@pytest.mark.parametrize(
    ("fill", "filled"), [("linear", [60, 70]), ("previous", [50, 50]), ("zero", [0, 0]), ("days", [20, 30])]
)
def test_what_was_filled_is_reported(feed, fill, filled):
    for settings in ({"fill": fill}, {"columns": {"x": {"fill": fill}}}):
        found = feed(GAPPED, days=2, **settings)
        assert found.columns["x"].values.tolist() == [10, 20, 30, 40, 50, *filled, 80]
        assert any("was filled" in text and "2 of 8" in text for text in found.warnings)


@pytest.mark.parametrize("mark", ["-999", "error", "#DIV/0!"])
def test_other_marks_for_missing_values_must_be_declared(feed, mark):
    lines = table("x [W]", [10, mark, 30, 40])
    with pytest.raises(InputError, match="missing = "):
        feed(lines, fill="linear")
    assert feed(lines, fill="linear", missing=[mark]).columns["x"].values[1] == 20


def test_a_gap_in_a_column_that_is_not_used_does_not_matter(feed):
    lines = table("a [W],b [W]", ["1,5", "3,", "2,5", "4,5"])
    assert list(feed(lines, columns={"a": {}}).columns) == ["a"]


@pytest.mark.parametrize("step", ["15 min", "1 h", "1 d"])
def test_a_study_bills_the_same_energy_at_any_step(save, step):
    path = save(table("use [kWh],price [EUR/MWh]", [f"{1 + n % 5},250" for n in range(96)], minutes=30))
    study = {
        "simulation": {"step": step, "duration": "2 d"},
        "models": {
            "meter": {"type": "File", "file": str(path)},
            "cost": {"type": "Equation", "unit": "EUR/h", "input": "= meter.use * meter.price"},
        },
    }
    series = enertypes.run(study, engine="python").series["base"]
    assert series["cost.value"].mean() * 48 == pytest.approx((19 * 15 + 1) * 0.25)


def test_a_gap_in_several_columns_is_one_warning(feed):
    lines = ["Start,A [kW],B [kW],C [kW]"]
    lines += [f"2024-01-01 {h:02}:00Z,1,2,{'3' * (h != 9)}" for h in range(24) if h != 5]
    first, second = (text for text in feed(lines, run=2024, zone="UTC", fill="zero").warnings)
    assert "Each of 'A [kW]' and 'B [kW]' was filled with zeros in 1 of 24" in first
    assert "'C [kW]' was filled with zeros in 2 of 24" in second


def test_repeated_data_warn_of_the_missing_seasons(feed):
    lines = ["Start,A [kW]", *(f"2024-01-01 {hour:02}:00Z,1" for hour in range(24))]
    assert "miss the seasons" in feed(lines, days=365, run=2024, zone="UTC", repeat=True).warnings[-1]
