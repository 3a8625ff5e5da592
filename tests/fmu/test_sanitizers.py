"""Random call sequences under AddressSanitizer and UBSan."""

import shutil
import subprocess
from pathlib import Path

import fmpy
import pytest
from fmu.models import Heater

from enertypes.coupling import exportable
from enertypes.fmu_build.native_fmu import write_fmu

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("gcc"), reason="the sanitizers need gcc")]
HEATER = Heater(standby=[1.0, 2.0, 3.0])
CHECKS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]


@pytest.mark.parametrize(("fmi", "target"), [(1, HEATER), (2, HEATER), (3, HEATER), (2, "EEP")])
def test_random_calls_give_errors_and_no_crash_or_leak(fmi, target, tmp_path):
    model = exportable(target)
    write_fmu(model, tmp_path / "heater.fmu", [], fmi=fmi, model_exchange=fmi == 2)
    sources = Path(fmpy.extract(tmp_path / "heater.fmu", tmp_path / "heater")) / "sources"
    program, calls = tmp_path / "calls", Path(__file__).with_name("random_calls.c")
    command = ["gcc", "-std=c99", "-g", "-O1", *CHECKS, f"-DFMI={fmi}", f"-I{sources}", calls, "-lm"]
    subprocess.run([*command, "-o", program], check=True)
    for seed in range(5):
        done = subprocess.run([program, str(seed)], cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert (done.returncode, done.stderr) == (0, "")
        steps, errors = map(int, done.stdout.split())
        assert steps > 1000 and errors > 10_000  # both the valid and the invalid paths were taken
