"""Writes all the files of a result."""

import json
import os
from pathlib import Path

from enertypes.coupling.result import Result
from enertypes.report import run_sheets
from enertypes.report.appraisals import currency_of
from enertypes.report.finding import run_headline
from enertypes.report.folder import NewFiles, replacing_results
from enertypes.report.sheets import write_csv, write_series, write_workbook
from enertypes.report.text import Headline


def save(result: Result, folder: str | os.PathLike[str]) -> list[Path]:
    """Writes summary.json, report.html and the tables of a run or a sweep, and returns their paths.

    They take the place of the folder's earlier results all together, or not at all.
    """
    folder = Path(folder)
    with replacing_results(folder, result._files) as files:
        summary = files.path("summary", ".json")
        _write_run(result, files)
        inputs = [{"file": path.name, "sha256": digest} for path, digest in result._files.items()]
        content = result.summary | {"inputs": inputs, "files": files.names}
        summary.write_text(json.dumps(content, indent=1, allow_nan=False) + "\n", encoding="utf-8")
    return [folder / name for name in files.names]


def headline(result: Result) -> Headline:
    """The answer in short, for the terminal."""
    return run_headline(result)


def _write_run(result: Result, files: NewFiles) -> None:
    if sheets := run_sheets.cash_flow_sheets(result):
        write_csv(files.path("cash_flows", ".csv"), sheets["Cash flows"])
        write_workbook(files.path("cash_flows", ".xlsx"), sheets)
    if (yearly := run_sheets.yearly_totals(result)).rows:
        write_csv(files.path("yearly_totals", ".csv"), yearly)
    for (model, table), sheet in run_sheets.model_tables(result).items():
        write_csv(files.path(f"table_{model}_{table}", ".csv"), sheet)
    for package, ports in result.series.ports.items():
        if ports and result.series.steps:
            write_series(
                files.path(f"series_{package}", ".csv"), result, package, currency_of(result, package)
            )
