"""Types outside the subset, on pythonfmu."""

import subprocess
import sys
from pathlib import Path

import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu
from fmu.hosting import in_libcosim, running
from fmu.models import Heater, Median

from enertypes import EnertypesError, InputError, export
from enertypes.core.record import fields
from enertypes.fmu_build.python_state import from_bytes, to_bytes


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return export(Median, tmp_path_factory.mktemp("python") / "median.fmu", backend="python")


def test_the_native_back_end_points_to_this_one(tmp_path):
    with pytest.raises(InputError, match=r"(?s)models.py, line \d+.*--backend python"):
        export(Median, tmp_path / "median.fmu")
    assert list(tmp_path.iterdir()) == []


def test_it_is_valid_and_runs_in_libcosim(path):
    assert validate_fmu(str(path)) == []
    assert in_libcosim(path, {"power": 7.0}, 3) == {"median": 7}


def test_a_state_holds_what_was_never_declared(path):
    with running(path) as fmu, running(path) as other:
        fmu.start()
        for power in (1.0, 5.0, 3.0):
            fmu.step(1.0, power=power)
        data = fmu.states("serialize", fmu.states("get"))
        other.states("set", other.states("deserialize", data))
        other.time = 3.0
        other.step(1.0, power=2.0)
        other.step(1.0, power=0.0)
        assert (fmu["median"], other["median"]) == (3, 2)


def test_an_exception_is_an_error_and_warnings_are_logged(path):
    with running(path) as fmu:
        fmu.start()
        with pytest.raises(FMICallException):
            fmu.step(power=13.0)
        assert "division by zero (models.py, line" in fmu.log[0]
        fmu.fmu.reset()
        fmu.start()
        fmu.fmu.terminate()
        assert fmu.log[-1] == "100 % of the values are guesses."


def test_a_user_s_module_travels_in_the_fmu(tmp_path, monkeypatch):
    (tmp_path / "source").mkdir()
    (tmp_path / "source" / "medians.py").write_bytes(Path(__file__).with_name("models.py").read_bytes())
    monkeypatch.chdir(tmp_path / "source")
    export("medians:Median", tmp_path / "median.fmu", backend="python", set={"gain": 2})
    run = "fmpy.simulate_fmu('median.fmu', stop_time=7200, start_values={'power': 4})"
    program = f"import fmpy; print({run}[-1]['median'])"
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, "8.0")


def test_a_type_whose_ports_have_changed_is_not_loaded(path, monkeypatch, capsys):
    monkeypatch.setattr(fields(Median)["power"], "unit", "kW")
    with pytest.raises(Exception, match="instantiate"), running(path):
        pass
    assert "Its ports have changed since the export" in capsys.readouterr().err


def test_a_study_with_an_imported_fmu_needs_this_back_end(tmp_path):
    study = {"models": {"inner": {"fmu": str(export(Heater, tmp_path / "inner.fmu"))}}}
    with pytest.raises(InputError, match="An imported FMU cannot be compiled"):
        export(study, tmp_path / "outer.fmu")
    with running(export(study, tmp_path / "outer.fmu", backend="python")) as fmu:
        fmu.start()
        fmu.step(inputs={"inner.power": 2000.0})
        assert fmu["inner.energy"] == 2


def test_what_json_cannot_hold_is_refused_by_name():
    state = {1: (2.5, [None, {"a"}]), "b": float("inf")}
    assert from_bytes(to_bytes(state)) == state
    with pytest.raises(EnertypesError, match="holds a range"):
        to_bytes({"a": range(3)})


def test_a_platform_that_pythonfmu_lacks_is_refused(tmp_path):
    with pytest.raises(InputError, match="pythonfmu has no binary for x86-windows"):
        export(Median, tmp_path / "median.fmu", backend="python", platform="win32")
