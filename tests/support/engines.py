"""Stepping one model on both engines."""

import pytest

from enertypes.core.record import ports, unstarted
from enertypes.native import NativeModel


def assert_engines_agree(make_model, steps, start=0.0):
    """`steps` holds (dt, {input name: value}). Every output must agree to 1e-9 after every step."""
    model = make_model()
    model.reset(start)
    twin = unstarted(type(model), model._settings)
    native = NativeModel(twin)
    by_name = {port.name: port for port in ports(twin)}
    outputs = [port for port in ports(model) if port.field.role == "output"]
    assert outputs
    native.start()
    for dt, inputs in steps:
        for name, value in inputs.items():
            native.image.set(by_name[name], by_name[name].field.accept(value))
        native.step(model.time, dt)
        native.results()
        model.advance(dt, inputs)
        computed = {port.name: native.image.get(by_name[port.name]) for port in outputs}
        expected = {port.name: port.value for port in outputs}
        assert computed == pytest.approx(expected, rel=1e-9, abs=1e-9, nan_ok=True)
