"""Model exchange misses no energy between events."""

import json
import math

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmu.hosting import HOUR, running
from fmu.models import Heater
from pytest import approx

from enertypes.coupling import exportable
from enertypes.fmu_build.native_fmu import write_fmu
from enertypes.fmu_build.platforms import choose_platforms


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("exchange") / "heater.fmu"
    write_fmu(exportable(Heater), path, choose_platforms(None), model_exchange=True)
    return path


def simulate(path, signal, stop, kind=float, name="power", **options):
    signal = np.array(signal, [("time", float), (name, kind)])
    return fmpy.simulate_fmu(str(path), fmi_type="ModelExchange", input=signal, stop_time=stop, **options)[-1]


@pytest.mark.parametrize(
    "solver", [{"solver": "CVode"}, {"solver": "Euler", "output_interval": 10, "step_size": 10}]
)
def test_a_pulse_between_two_events_is_counted(path, solver):
    pulse = [(0, 0), (1000, 0), (1000, 6000), (1600, 6000), (1600, 0), (2 * HOUR, 0)]
    last = simulate(path, pulse, 2 * HOUR, **solver)
    assert (last["energy"], last["steps"]) == (approx(1.0, rel=1e-6), 2)


def test_a_smooth_input_is_integrated(path):
    day = 24 * HOUR
    signal = [(time, 1000 * math.sin(math.pi * time / day)) for time in np.linspace(0, day, 2000)]
    solver = {"solver": "Euler", "step_size": 60, "output_interval": 60}  # FMPy samples inputs at its outputs
    last = simulate(path, signal, day, start_values={"step_size": 4 * HOUR}, **solver)
    assert (last["energy"], last["steps"]) == (approx(24 * 2 / math.pi, rel=1e-5), 6)


def test_a_switch_ends_the_step_where_it_changes(path):
    last = simulate(
        path, [(0, True), (900, True), (900, False)], HOUR, bool, "on", start_values={"power": 4000}
    )
    assert (last["energy"], last["steps"]) == (approx(1.0), 2)


def test_a_run_that_ends_between_events_is_counted_to_its_end(path, tmp_path):
    file = tmp_path / "results.json"
    simulate(path, [(0, 2000), (9 * HOUR, 2000)], 1.5 * HOUR, start_values={"results_file": str(file)})
    assert json.loads(file.read_text("utf-8"))["outputs"]["energy"] == approx(3.0)


def test_limits_hold_for_the_mean_and_not_for_a_solver_s_trials(path):
    with running(path, kind=fmpy.fmi2.FMU2Model) as instance:
        instance.start()
        fmu, states = instance.fmu, (fmpy.fmi2.fmi2Real * 2)()
        assert fmu.newDiscreteStates()[-2:] == (True, HOUR)
        fmu.enterContinuousTimeMode()
        instance["power"] = -5.0
        states[:] = -5.0 * HOUR, HOUR
        fmu.setTime(HOUR)
        fmu.setContinuousStates(states, 2)
        with pytest.raises(FMICallException):
            fmu.enterEventMode()
    assert "power at 0 s: the mean -5 is not valid" in instance.log[0]


def test_parameters_can_be_set_until_the_first_event(path):
    with running(path, kind=fmpy.fmi2.FMU2Model) as instance:
        instance.start()
        instance["stored"] = 7
        instance.fmu.newDiscreteStates()
        assert instance["energy"] == 7
        with pytest.raises(FMICallException):
            instance["stored"] = 8


def test_time_that_no_solver_has_integrated_is_refused(path):
    with running(path, kind=fmpy.fmi2.FMU2Model) as instance:
        instance.start()
        instance.fmu.setTime(HOUR)
        with pytest.raises(FMICallException):
            instance.fmu.terminate()
    assert "the inputs were not integrated" in instance.log[0]


def test_the_same_fmu_serves_co_simulation(path):
    with running(path) as fmu:
        fmu.start()
        fmu.step(power=1000.0)
        assert fmu["energy"] == 1
