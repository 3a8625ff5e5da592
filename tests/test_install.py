"""A stranger's installation: a clean environment, an awkward path, and a home that cannot be written."""

import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.slow


def call(*command, **keywords):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", **keywords)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout + done.stderr


def requirement(source, folder):
    if source == "git":
        if not (ROOT / ".git").exists():
            pytest.skip("this is no git checkout")
        return f"git+{ROOT.as_uri()}"
    pytest.importorskip("build")
    call(sys.executable, "-m", "build", f"--{source}", "--outdir", folder, ROOT)
    (archive,) = folder.iterdir()
    if source == "wheel":
        names = zipfile.ZipFile(archive).namelist()
        assert "enertypes/py.typed" in names
        assert any(name.endswith("licenses/LICENSE") for name in names)
    return archive


def oldest_dependencies():
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    return [each.replace(">=", "==") for each in wanted]


@pytest.mark.parametrize(("source", "oldest"), [("wheel", False), ("sdist", True), ("git", False)])
def test_the_example_runs_validates_and_exports(tmp_path, source, oldest):
    folder = tmp_path / "Büro für Wärme 北"
    folder.mkdir()
    call(sys.executable, "-m", "venv", folder / "env")
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    pins = oldest_dependencies() if oldest and sys.version_info < (3, 12) else []
    call(scripts / "python", "-m", "pip", "install", "-q", requirement(source, tmp_path / "dist"), *pins)

    (tmp_path / "home").touch()  # nothing can be made in a file, not even by root
    hidden = ("XDG_CACHE_HOME", "ENERTYPES_CACHE", "PYTHONPATH")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    environment |= {"HOME": str(tmp_path / "home")}
    if source != "wheel":
        environment["ENERTYPES_CACHE"] = str(folder / "cache")

    def enertypes(*arguments):
        return call(scripts / "enertypes", *arguments, cwd=folder, env=environment)

    enertypes("example", "nzeb", "my studies")
    assert "warning" not in enertypes(
        "run", "my studies/nzeb.toml", "--engine", "native", "--out", "résultats"
    )
    assert (folder / "résultats" / "report.html").stat().st_size > 10_000
    enertypes("validate")
    enertypes("export", "my studies/nzeb.toml", "-o", "häuser/nzeb.fmu")
    assert "modelDescription.xml" in zipfile.ZipFile(folder / "häuser" / "nzeb.fmu").namelist()
