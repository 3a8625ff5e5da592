"""Order, delays, loops, data and faults, on both engines."""

import logging

import pytest
from support.studies import both_engines, refusal, run, value
from support.toys import Fuse, Line, Logbook, Meter

from enertypes import SimulationError


def line(x, slope=1.0, offset=0.0):
    return {"type": Line, "x": x, "slope": slope, "offset": offset}


def failure(*arguments, **keywords):
    with pytest.raises(SimulationError) as caught:
        run(*arguments, **keywords)
    return str(caught.value)


@both_engines
def test_models_step_in_the_order_of_their_connections(engine):
    models = {"c": line("= a.y + b.y"), "b": line("= a.y", 2), "a": line("= time * '1 W/h'", offset=1)}
    assert list(run(models, engine).series["base"]["c.y"]) == [3, 6, 9]


@both_engines
def test_a_delay_gives_the_step_before(engine):
    models = {
        "a": line("= delay(a.y, '10 W')", offset=1),
        "b": line("= delay(delay(a.y))"),
        "data": {"type": "Schedule", "values": [5, 6, 7, 8], "unit": "W"},
        "c": line("= delay(data.value)"),
    }
    series = run(models, engine, hours=4).series["base"]
    assert list(series["a.y"]) == [11, 12, 13, 14]
    assert list(series["b.y"]) == [0, 0, 11, 12]
    assert list(series["c.y"]) == [5, 5, 6, 7]


LOOP = {"a": line("= b.y", 0.5, 100), "b": line("= a.y", -0.6, 30)}  # a = 115 / 1.3


@both_engines
def test_a_loop_is_solved_within_the_step_and_counts_once(engine):
    a = run(LOOP | {"after": line("= a.y")}, engine).models["base"]["a"]
    assert a.y == pytest.approx(115 / 1.3, abs=1e-4)
    assert a.steps == 3
    assert a.total == pytest.approx(3 * 115 / 1.3, abs=3e-4)


@pytest.mark.parametrize("key", ["power", "a.x"])
def test_a_tolerance_holds_for_its_quantity_or_input(key):
    def error(tolerance):
        result = run(LOOP, hours=1, simulation={"tolerances": {"power": "1e-9 W", key: tolerance}})
        return abs(result.models["base"]["a"].y - 115 / 1.3)

    assert 1e-3 < error("0.001 kW") < 1
    assert error("1e-9 W") < 1e-9


def test_a_tolerance_that_fits_nothing_is_refused():
    assert "Did you mean 'power'?" in refusal(LOOP, simulation={"tolerances": {"pwer": 1}})
    assert "does not fit" in refusal(LOOP, simulation={"tolerances": {"power": "1 K"}})


@both_engines
def test_a_loop_that_does_not_converge_names_its_variables_and_the_time(engine):
    models = {"a": line("= b.y if time > 0 else 0", 1, 5), "b": line("= a.y", -1)}
    message = failure(models, engine)
    assert "at 3600 s (year 1, 01-01 01:00)" in message
    assert "a.x by 5 W" in message
    assert "b.x by 5 W" in message
    assert "delay(" in message


@both_engines
def test_data_are_averaged_over_any_step(engine):
    def means(step, hours):
        models = {"data": {"type": "Schedule", "values": [1, 2, 6], "unit": "kW"}, "a": line("= data")}
        return list(run(models, engine, hours, {"step": step}).series["base"]["a.y"])

    assert means("1 h", 4) == [1000, 2000, 6000, 1000]
    assert means("30 min", 2) == [1000, 1000, 2000, 2000]
    assert means("90 min", 3) == pytest.approx([4000 / 3, 14000 / 3])
    assert means("4 h", 9) == pytest.approx([2500, 2750, 6000])  # the last step is cut to one hour


@both_engines
def test_an_input_out_of_range_stops_the_run(engine):
    models = {"meter": {"type": Meter, "power": "= '1 kW' - time * '1 kW/h'"}}
    message = failure(models, engine)
    assert "at 7200 s" in message
    assert "meter.power is -1000. It must be a finite number, at least 0, in W" in message


@both_engines
def test_rounding_below_a_limit_is_no_fault(engine):
    models = {"meter": {"type": Meter, "power": "= 0.3 - 0.1 - 0.2"}}
    assert run(models, engine).models["base"]["meter"].power == 0


@both_engines
def test_an_undefined_output_cannot_enter_an_input(engine):
    models = {"kpi": {"type": "Indicators", "fuel": 1}, "x": value("= kpi.cop")}
    assert "x.input is nan" in failure(models, engine)


def test_both_engines_give_one_account_of_a_fault():
    packages = {"sound": {"fuse": {"at": 1e6}}, "broken": {}}
    first, second = (
        failure({"fuse": {"type": Fuse}}, engine, packages=packages) for engine in ("python", "native")
    )
    assert first == second
    assert (
        "fuse in the package broken at 7200 s (year 1, 01-01 02:00): division by zero (toys.py, line" in first
    )


@both_engines
def test_a_fault_in_an_expression_names_its_input(engine):
    assert "x.input at 0 s (year 1, 01-01 00:00): division by zero" in failure(
        {"x": value("= dt / time")}, engine
    )


@both_engines
def test_parameters_that_do_not_fit_are_bad_input(engine):
    assert "fuse: at must not lie before the start." in refusal({"fuse": {"type": Fuse, "at": -1}}, engine)


@both_engines
def test_a_parameter_follows_from_others(engine):
    models = {"b": line(1, "= 2 * a.slope", "= size.input"), "a": line(0, "= c.slope + 1"), "c": line(0, 3)}
    assert run(models | {"size": value(0.1, "kW")}, engine).models["base"]["b"].y == 108


def test_a_parameter_cannot_follow_an_output_or_leave_its_range():
    assert "models.b.slope: A parameter is fixed" in refusal({"a": line(0), "b": line(0, "= a.steps")})
    assert "meter.gain is -1" in refusal({"meter": {"type": Meter, "gain": "= 1 - 2"}})


def test_auto_falls_back_with_one_line(caplog):
    models = {"book": {"type": Logbook, "x": "= time * '1 W/h'"}}
    with caplog.at_level(logging.WARNING, "enertypes"):
        result = run(models, "auto", simulation={"start": "01-02"})
    (message,) = caplog.messages
    assert "Logbook.start" in message
    assert "toys.py, line" in message
    assert "\n" not in message
    assert result.summary["engine"] == "python"
    assert result.summary["packages"]["base"]["book"] == {"median": 25, "clock": 26 * 3600}
    assert "toys.py, line" in refusal(models, "native")


def test_a_model_with_nothing_connected_draws_a_warning():
    assert run({"pv": {"type": "PV"}}).warnings[0].startswith("pv: None of its inputs is given")


@both_engines
def test_a_model_can_go_on_after_the_run(engine):
    meter = run({"meter": {"type": Meter, "power": 1000}}, engine).models["base"]["meter"]
    meter.advance(3600)
    assert (meter.time, meter.doubled) == (4 * 3600, 8)
