"""Random programs must give the interpreter's values, or its account of a fault."""

import importlib.util
import math
import random

import pytest

from enertypes.core.record import ports, unstarted
from enertypes.native import Fault, NativeModel

HEAD = """import math
from enertypes import Input, Output, State, Type

TABLE = (0.5, -2.0, 7.25)

def helper(a: float, n: int = 2) -> float:
    if a > n:
        return a / n
    return n - a

class Random(Type):
    which: int = Input(0)
    x: float = Input(0.0)
    y: float = Input(0.0)
    n: int = Input(0)
    real: float = Output()
    whole: int = Output()
    kept: list[float] = State(1.5, size=4)

    def step(self, time, dt):
"""
FLOATS = [
    *(f"({{f}} {sign} {{f}})" for sign in ("+", "-", "*", "/", "//", "%")),
    *(
        f"math.{name}({{f}})"
        for name in ("sqrt", "exp", "log", "sin", "acos", "tanh", "fabs", "log1p", "degrees")
    ),
    *(f"math.{name}({{f}}, {{f}})" for name in ("pow", "fmod", "atan2", "copysign")),
    *("min({f}, {f})", "max({f}, {f}, {f})", "abs({f})", "(-{f})", "(abs({f}) ** {f})", "({f} ** 2)"),
    *("({f} if {b} else {f})", "({f} or {f})", "({f} and {f})", "({i} / {i})", "({f} * {i})", "float({b})"),
    *("self.kept[{i}]", "TABLE[{i} % 4 - 1]", "helper({f})", "helper(n={i}, a={f})"),
]
INTS = [
    *(f"({{i}} {sign} {{i}})" for sign in ("+", "-", "*", "//", "%")),
    *(f"{name}(min(max({{f}}, -99.5), 99.5))" for name in ("int", "round", "math.floor", "math.ceil")),
    *("min({i}, {i})", "max({i}, {i})", "abs({i})", "(-{i})", "({i} if {b} else {i})", "({b} + {b})"),
]
BOOLS = [
    *(f"({{f}} {sign} {{f}})" for sign in ("<", "<=", "==", "!=")),
    *(
        "({i} < {i} <= {i})",
        "({b} and {b})",
        "({b} or {b})",
        "(not {f})",
        "math.isnan({f})",
        "({i} in (0, 2))",
    ),
]
LEAVES = {
    "f": ["self.x", "self.y", "a", "b", "0.0", "1.5", "-2.5", "1e200", "math.inf", "math.nan"],
    "i": ["self.n", "k", "0", "1", "-1", "3", "len(self.kept)"],
    "b": ["True", "(a < b)", "(k > 0)"],
}
SIMPLE = ["a = {f}", "b += {f}", "k = {i} % 50", "a, b = b, {f}", "self.kept[k % 5 - 1] = a", "b = {f}"]
BLOCKS = ["if {b}:", "for j in range({i} % 4):", "for j in range(k, -2, -3):", "for a in self.kept:"]
BLOCKS += ["for k, b in enumerate(reversed(self.kept)):", "for a, b in zip(TABLE, self.kept):"]
INPUTS = [0.0, -0.0, 1.0, -1.0, 0.5, 2.5, -3.5, 1e-300, 1e300, 0.1, 7.0, -123.456]
PROGRAMS = 120


def fill(form, depth, chance):
    while "{" in form:
        start = form.index("{")
        kind = form[start + 1]
        forms = (
            {"f": FLOATS, "i": INTS, "b": BOOLS}[kind] if depth and chance.random() < 0.7 else LEAVES[kind]
        )
        form = form[:start] + fill(chance.choice(forms), depth - 1, chance) + form[start + 3 :]
    return form


def block(chance, depth, looping=False):
    for _ in range(chance.randint(1, 3)):
        if depth and chance.random() < 0.35:
            head = fill(chance.choice(BLOCKS), 1, chance)
            yield head
            yield from (f"    {line}" for line in block(chance, depth - 1, looping or head[0] == "f"))
            if head[0] == "i":
                yield "else:"
                yield from (f"    {line}" for line in block(chance, depth - 1, looping))
        elif looping and chance.random() < 0.2:
            yield fill(f"if {{b}}: {chance.choice(['break', 'continue'])}", 1, chance)
        else:
            yield fill(chance.choice(SIMPLE), 2, chance)


def random_type(seed, folder):
    chance = random.Random(seed)
    lines = [f"        if self.which == {index}: self.p{index}()" for index in range(PROGRAMS)]
    for index in range(PROGRAMS):
        body = ["a, b, k = self.x, self.y, self.n", *block(chance, 2), "self.real = a + b", "self.whole = k"]
        lines += [f"    def p{index}(self):", *(f"        {line}" for line in body)]
    path = folder / f"random{seed}.py"
    path.write_text(HEAD + "\n".join(lines) + "\n")
    specification = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module.Random, chance


def outcome(step, read):
    try:
        step(0.0, 1.0)
    except Exception as error:
        fault = error if isinstance(error, Fault) else Fault.of(error)
        return str(fault)
    real, whole = read()
    return real, whole, math.copysign(1, real) if real == 0 else 0


@pytest.mark.parametrize(
    "seed", [1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 13))]
)
def test_random_programs(seed, tmp_path):
    kind, chance = random_type(seed, tmp_path)
    model, twin = kind(), unstarted(kind, {})
    native, port = NativeModel(twin), {port.name: port for port in ports(twin)}
    pristine, fresh = bytes(native.image.data), model.snapshot()
    faults = 0
    for which in range(PROGRAMS):
        for _ in range(15):
            inputs = {
                "which": which,
                "x": chance.choice(INPUTS),
                "y": chance.choice(INPUTS),
                "n": chance.randint(-5, 5),
            }
            model.restore(fresh)
            native.image.data[:] = pristine
            for name, value in inputs.items():
                setattr(model, name, value)
                native.image.set(port[name], value)
            expected = outcome(model.step, lambda: (model.real, model.whole))
            found = outcome(
                native.step, lambda: (native.image.get(port["real"]), native.image.get(port["whole"]))
            )
            if isinstance(expected, str):
                faults += 1
                assert found == expected, inputs
            else:  # not bit for bit: the compiler folds sin(-2.5) with a maths library of its own
                assert found == pytest.approx(expected, rel=1e-9, abs=0, nan_ok=True), inputs
    assert 0.1 < faults / (15 * PROGRAMS) < 0.7
