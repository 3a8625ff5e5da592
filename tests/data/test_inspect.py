import json

import pytest

import enertypes
from enertypes.cli import main

LINES = ['Zeit;"Bezug ""A"" [kWh]";Preis (€/MWh)']
LINES += [f"{day}.03.2024 {hour:02}:00;{hour % 2 + 1},5;80" for day in (20, 21) for hour in range(24)]
del LINES[30]


def test_json(save, capsys):
    assert (
        main(["inspect", str(save(LINES)), "--json", "--timezone", "Europe/Berlin", "--column", "preis"]) == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert [found[key] for key in ("format", "rows", "step", "start")] == [
        "table",
        47,
        3600,
        "2024-03-20T00:00:00+01:00",
    ]
    ((label, column),) = found["columns"].items()
    assert [label, *(column[key] for key in ("unit", "valid", "mean", "sum"))] == [
        "Preis (€/MWh)",
        "EUR/MWh",
        47,
        80,
        3760,
    ]


def test_it_shows_gaps_and_prints_a_study_that_runs(save, capsys):
    assert main(["inspect", str(save(LINES, "my 'meter' ü.csv"))]) == 0
    shown, _, study = capsys.readouterr().out.partition("In a study:")
    assert "2024-03-21 05:00 for 1 h (no rows after line 30)" in shown
    study += '[models.use]\ntype = "Equation"\nunit = "W"\ninput = "= data.bezug_a"\n'
    result = enertypes.run(save(study, "study.toml"), engine="python")
    assert result.series["base"]["use.value"].sum() == pytest.approx(96_000)
    assert any("was filled" in str(text) for text in result.warnings)


def test_a_setting_that_a_message_asks_for_can_be_given(save, capsys):
    path = str(save(["date,kWh", "01/02/2023,5", "01/03/2023,4"]))
    assert main(["inspect", path]) == 2
    assert "date_order" in capsys.readouterr().err
    assert main(["inspect", path, "--set", "date_order=dmy"]) == 0
    assert 'date_order = "dmy"' in capsys.readouterr().out


@pytest.mark.parametrize("options", [["--timezone", "Berlin"], ["--column", "gas"], ["--set", "decimals=1"]])
def test_bad_options(save, capsys, options):
    assert main(["inspect", str(save(LINES)), *options]) == 2
    assert options[1].partition("=")[0] in capsys.readouterr().err
