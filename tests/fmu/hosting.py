"""Runs exported FMUs: call by call in FMPy, in libcosim, and in the C host."""

import ctypes
import subprocess
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import fmpy
import pytest
from fmpy import fmi1, fmi2, fmi3

from enertypes.fmu_build.platforms import choose_platforms
from enertypes.native.compiler import build

HOUR = 3600.0


class Running:
    """One instance of an FMU in any FMI version, with variables by name. `log` holds its messages."""

    def __init__(self, folder, name, kind):
        self.description = described = fmpy.read_model_description(folder)
        self.version = int(described.fmiVersion[0])
        self.variables = {variable.name: variable for variable in described.modelVariables}
        self.log, self.time = [], 0.0
        settings = {"guid": described.guid, "unzipDirectory": folder, "instanceName": name}
        settings["modelIdentifier"] = described.coSimulation.modelIdentifier
        self.fmu = (kind or (fmi1.FMU1Slave, fmi2.FMU2Slave, fmi3.FMU3Slave)[self.version - 1])(**settings)
        if self.version == 1:  # FMPy 0.3.32 takes these statuses for strings, and crashes on any but OK
            for name in ("DoStep", "InitializeSlave", "TerminateSlave", "ResetSlave"):
                self.fmu._functions[f"fmi1{name}"].restype = ctypes.c_int
        if self.version == 3:
            self.fmu.instantiate(logMessage=lambda *arguments: self.log.append(arguments[-1].decode()))
            return
        self.callbacks = (fmi1.fmi1CallbackFunctions, fmi2.fmi2CallbackFunctions)[self.version - 1]()
        self.callbacks.logger = type(self.callbacks.logger)(self._formatted)
        self.fmu.instantiate(**{("functions", "callbacks")[self.version - 1]: self.callbacks}, loggingOn=True)

    def _formatted(self, *arguments):
        self.log.append(arguments[-1].decode() % ())

    def __getitem__(self, name):
        variable = self.variables[name]
        (value,) = getattr(self.fmu, f"get{variable.type}")([variable.valueReference])
        if variable.type == "Boolean":
            return value not in (0, b"\0")
        return value.decode() if isinstance(value, bytes) else value

    def __setitem__(self, name, value):
        variable = self.variables[name]
        getattr(self.fmu, f"set{variable.type}")([variable.valueReference], [value])

    def enter(self, time=0.0):
        self.time = time
        if self.version == 2:
            self.fmu.setupExperiment(startTime=time)
        if self.version > 1:
            self.fmu.enterInitializationMode(**{"startTime": time} if self.version == 3 else {})

    def leave(self):
        self.fmu.initialize(self.time) if self.version == 1 else self.fmu.exitInitializationMode()

    def start(self, time=0.0, **values):
        for name, value in values.items():
            self[name] = value
        self.enter(time)
        self.leave()

    def step(self, dt=HOUR, inputs=(), **named):
        for name, value in dict(inputs, **named).items():
            self[name] = value
        self.fmu.doStep(self.time, dt)
        self.time += dt

    def outputs(self):
        return {name: self[name] for name, each in self.variables.items() if each.causality == "output"}

    def states(self, action, *arguments):
        """Calls get, set, free, serialize or deserialize on a saved state."""
        names = {name.lower(): name for name in dir(self.fmu)}
        return getattr(self.fmu, names[f"{action}fmustate"])(*arguments)


@contextmanager
def running(path, name="instance", kind=None):
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        instance = Running(fmpy.extract(path, folder), name, kind)
        try:
            yield instance
        finally:
            instance.fmu.freeInstance()


def in_libcosim(path, inputs, steps, dt=HOUR):
    """The real outputs after some steps with constant real inputs."""
    pytest.importorskip("libcosimpy")
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    variables = {variable.name: variable for variable in fmpy.read_model_description(path).modelVariables}
    execution = CosimExecution.from_step_size(int(dt * 1e9))
    slave = CosimLocalSlave(str(path), "model")
    index = execution.add_local_slave(slave)
    observer = CosimObserver.create_last_value()
    assert index == 0 and execution.add_observer(observer)
    for name, value in inputs.items():
        assert execution.real_initial_value(index, variables[name].valueReference, value)
    assert execution.step(steps)
    wanted = {
        n: v.valueReference for n, v in variables.items() if (v.causality, v.type) == ("output", "Real")
    }
    return dict(zip(wanted, observer.last_real_values(index, list(wanted.values())), strict=True))


def in_c_host(path, inputs, outputs, steps, dt=HOUR, *, platform=None, prefix=(), **how):
    """The outputs after some steps with constant inputs, and the seconds that a step took."""
    (platform,) = choose_platforms(platform)
    files = {file.name: file.read_bytes() for file in (Path(fmpy.__file__).parent / "c-code").glob("fmi2*.h")}
    files["host.c"] = Path(__file__).with_name("host.c").read_bytes()
    name = "host.exe" if platform.suffix == ".dll" else "host"
    built = build(files, ["cc", "-target", platform.target, "-O2", "-s", "host.c", "-o", name], name)
    with TemporaryDirectory() as temporary:
        folder = Path(fmpy.extract(path, temporary))
        (folder / name).write_bytes(built.read_bytes())
        (folder / name).chmod(0o755)
        described = fmpy.read_model_description(temporary)
        references = {variable.name: variable.valueReference for variable in described.modelVariables}
        library = (
            folder / "binaries" / platform.folder / (described.coSimulation.modelIdentifier + platform.suffix)
        )
        command = [
            *prefix,
            folder / name,
            library,
            described.guid,
            (folder / "resources").as_uri(),
            dt,
            steps,
        ]
        command += [f"{references[name]}={value!r}" for name, value in inputs.items()]
        command += [references[name] for name in outputs]
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **how)
    if done.returncode:
        raise RuntimeError(f"The host ended with {done.returncode}: {done.stderr}")
    *values, seconds = map(float, done.stdout.split())
    return dict(zip(outputs, values, strict=True)), seconds
