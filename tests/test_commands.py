"""The commands that list and copy, and what all commands share."""

from pathlib import Path

import pytest

import enertypes
from enertypes.cli import main


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_examples_are_listed_and_copied_with_their_data(capsys):
    assert main(["example"]) == 0
    assert "nzeb" in capsys.readouterr().out
    assert main(["example", "community", "mine"]) == 0
    assert {path.name for path in Path("mine").iterdir()} == {"community.toml", "community.csv"}


def test_an_edited_copy_is_not_overwritten(capsys):
    Path("nzeb.toml").write_text("mine")
    assert main(["example", "nzeb"]) == 2
    assert "would be lost" in capsys.readouterr().err
    assert Path("nzeb.toml").read_text() == "mine"


def test_a_type_is_shown_with_its_units(capsys):
    assert main(["types"]) == 0
    assert "BatterySizing" in capsys.readouterr().out
    assert main(["types", "Battery"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["capacity", "kWh", "5", ">=", "0"] in [line[:5] for line in lines]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run absent.toml", "absent.toml: There is no such file"),
        ("run example:nzbe", "Did you mean 'nzeb'?"),
        ("run example:en15459_dwelling --set period", "KEY=VALUE"),
        ("run example:en15459_dwelling --set finance.market_rate=4.5", '"4.5 %"'),
        ("run example:en15459_dwelling --engine fast", "auto, native, python"),
        ("types Batery", "Did you mean 'Battery'?"),
        ("walk", "No such command"),
    ],
)
def test_bad_input_exits_with_2(capsys, arguments, words):
    assert main(arguments.split()) == 2
    assert words in capsys.readouterr().err
    assert not list(Path().rglob("*.json"))


def test_every_public_name_exists():
    assert all(getattr(enertypes, name) for name in enertypes.__all__)
