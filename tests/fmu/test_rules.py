"""What the standard asks of an instance, and what happens to bad values."""

import math

import pytest
from fmpy.fmi1 import FMICallException
from fmu.hosting import HOUR, running
from fmu.models import Heater

from enertypes.fmu_build import export

FLAVOURS = {"fmi1": {"fmi": 1}, "fmi2": {"fmi": 2}, "fmi3": {"fmi": 3}, "python": {"backend": "python"}}
with_states = pytest.mark.parametrize("path", ["fmi2", "fmi3", "python"], indirect=True)


@pytest.fixture(scope="module", params=FLAVOURS)
def path(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("rules") / f"{request.param}.fmu"
    return export(Heater(standby=[0.0, 0.0, 0.0, 500.0]), path, **FLAVOURS[request.param])


@pytest.fixture
def fmu(path):
    with running(path) as instance:
        yield instance


def refused(fmu, call, *arguments, **named):
    """The message that comes with a failed call."""
    fmu.log.clear()
    with pytest.raises(FMICallException) as failure:
        call(*arguments, **named)
    assert failure.value.status >= 3
    return " ".join(fmu.log)


def test_parameters_of_every_kind_reach_the_model(fmu):
    fmu.start(gain=0.5, mode=1, stored=10, limit=3000.0, **{"weights[2]": 4.0})
    fmu.step(power=1000.0, stage=1)  # 0.5 × 4 × 1 kW
    fmu.step(power=5000.0)  # held to 3 kW
    fmu.step(on=False)
    assert (fmu["energy"], fmu["steps"], fmu["hot"], fmu["recent"]) == (10 - 2 - 3, 3, True, 5000)
    assert math.isnan(fmu["undefined"])


def test_an_optional_parameter_has_a_finite_stand_in(fmu):
    assert fmu["limit"] == float(fmu.variables["limit"].start) == -1e30
    fmu["limit"] = 1.0
    fmu.start(limit=-1e30)
    fmu.step(power=2000.0)
    assert fmu["energy"] == 2


@with_states
def test_outputs_follow_the_parameters_during_initialisation(fmu):
    fmu.enter()
    for stored in (3, 7):
        fmu["stored"] = stored
        assert (fmu["energy"], fmu["per_rise"]) == (stored, stored)
    fmu.leave()
    assert fmu["energy"] == 7


def test_a_new_input_changes_no_output_until_the_next_step(fmu):
    fmu.start()
    fmu.step(power=4000.0, rise=2.0)
    fmu["rise"] = 8.0
    assert (fmu["rise"], fmu["per_rise"]) == (8, 2)


@pytest.mark.parametrize("value", [math.nan, math.inf, -5.0])
def test_a_bad_input_blocks_the_run_until_it_is_mended(fmu, value):
    fmu.start()
    fmu.step(power=1000.0)
    message = refused(fmu, fmu.__setitem__, "power", value)
    assert f"power at 3600 s: {value:g} is not valid. It must be a finite number, at least 0, in W" in message
    assert "power: the last value given was not valid" in refused(fmu, fmu.step)
    fmu.step(power=2000.0)
    assert fmu["energy"] == 3


def test_a_percentage_given_as_a_number_is_explained(fmu):
    assert "(a fraction: 4.5 % is 0.045)" in refused(fmu, fmu.__setitem__, "gain", 95.0)
    assert "one of 0 (add), 1 (subtract)" in refused(fmu, fmu.__setitem__, "mode", 2)
    assert "was not valid" in refused(fmu, fmu.start)


def test_parameters_that_do_not_fit_together_fail_the_start(fmu):
    assert "There is nothing to subtract from. Set stored. (models.py, line" in refused(
        fmu, fmu.start, mode=1
    )


def test_a_fault_names_its_line_and_only_a_reset_clears_it(fmu):
    fmu.start()
    assert "index out of range (models.py, line" in refused(fmu, fmu.step, stage=3)
    assert "not allowed" in refused(fmu, fmu.step)
    fmu.fmu.reset()
    fmu.start()
    fmu.step(power=1000.0)
    assert fmu["energy"] == 1


def test_what_is_fixed_or_computed_cannot_be_set(fmu):
    assert fmu["memory"] == 4
    for name, value in (("memory", 9), ("energy", 1.0)):
        assert f"{name} cannot be set" in refused(fmu, fmu.__setitem__, name, value)
    assert "not allowed" in refused(fmu, fmu.step)
    fmu.start()
    assert "gain cannot be set" in refused(fmu, fmu.__setitem__, "gain", 0.5)
    get = fmu.fmu.getFloat64 if fmu.version == 3 else fmu.fmu.getReal
    for reference in (0, 9999, fmu.variables["steps"].valueReference):
        assert f"No real variable has the value reference {reference}" in refused(fmu, get, [reference])


def test_a_repeated_or_skipped_step_is_refused(fmu):
    fmu.start()
    fmu.step(power=1000.0)
    for time in (0.0, 2 * HOUR):
        assert "but the model is at 3600 s" in refused(fmu, fmu.fmu.doStep, time, HOUR)
    for dt in (-1.0, math.nan, 1e300):
        assert "is not valid" in refused(fmu, fmu.fmu.doStep, HOUR, dt)
    assert fmu["energy"] == 1


def test_a_reset_instance_is_as_a_new_one(fmu):
    fmu.start(gain=2.0, stored=5)
    fmu.step(power=1000.0)
    fmu.fmu.terminate()
    fmu.fmu.reset()
    fmu.start()
    fmu.step()
    assert (fmu["gain"], fmu["power"], fmu["energy"], fmu["steps"], fmu["recent"]) == (1, 0, 0, 1, 0)


@with_states
def test_a_saved_state_holds_everything_and_moves_between_instances(fmu, path):
    fmu.start(gain=2.0)
    fmu.step(power=1000.0)
    saved = fmu.states("get")
    serialised = fmu.states("serialize", saved)
    fmu.step(power=7000.0, stage=2)
    fmu.states("set", saved)
    with running(path, "other") as other:
        other.states("set", other.states("deserialize", serialised))
        for instance in (fmu, other):
            instance.time = HOUR
            for _ in range(3):
                instance.step()
            assert (instance["energy"], instance["recent"]) == (8.5, 8500)  # the last hour has the standby
    fmu.states("free", saved)


@with_states
def test_a_damaged_or_foreign_state_is_refused(fmu, path, tmp_path):
    fmu.start()
    whole = fmu.states("serialize", fmu.states("get"))
    with running(
        export(Heater(standby=[0.0, 0.0, 0.0, 1.0]), tmp_path / "x.fmu", **FLAVOURS[path.stem])
    ) as other:
        foreign = other.states("serialize", other.states("get"))
    for data in (whole[:-1], whole[:5], whole[:90] + bytes([whole[90] ^ 1]) + whole[91:], foreign):
        message = refused(fmu, lambda data: fmu.states("set", fmu.states("deserialize", data)), data)
        assert "no state of this FMU" in message or "cut short or damaged" in message
    fmu.step(power=1000.0)
    assert fmu["energy"] == 1


def test_instances_of_one_library_are_independent(fmu):
    others = [type(fmu)(fmu.fmu.unzipDirectory, f"number {k}", None) for k in range(20)]
    for k, other in enumerate(others):
        other.start(stored=k)
        other.step(power=1000.0 * k)
    assert [other["energy"] for other in others] == [2 * k for k in range(20)]
    for other in others:
        other.fmu.freeInstance()
