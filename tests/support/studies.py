"""Running small studies."""

import math

import pytest

import enertypes

both_engines = pytest.mark.parametrize("engine", ["python", "native"])


def run(models, engine="python", hours=3, simulation=None, **sections):
    simulation = {"duration": f"{hours} h", **(simulation or {})}
    return enertypes.run({"simulation": simulation, "models": models, **sections}, engine=engine)


def refusal(*arguments, **keywords):
    with pytest.raises(enertypes.InputError) as caught:
        run(*arguments, **keywords)
    return str(caught.value)


def value(expression, unit="1"):
    return {"type": "Equation", "unit": unit, "input": expression}


def leaves(table, prefix=""):
    for key, item in table.items():
        if isinstance(item, dict):
            yield from leaves(item, f"{prefix}{key}.")
        else:
            yield prefix + key, math.nan if item is None else float(item)


def assert_same_figures(found, expected):
    """Two parts of summaries agree to 1e-9."""
    assert dict(leaves(found)) == pytest.approx(dict(leaves(expected)), rel=1e-9, abs=1e-9, nan_ok=True)
