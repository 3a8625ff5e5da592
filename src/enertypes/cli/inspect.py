"""`enertypes inspect`: how a data file is read."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from enertypes.cli.output import say, table

_MOST_COLUMNS = 60
_MOST_GAPS = 5


def inspect(
    file: Annotated[Path, typer.Argument(help="Weather, a simulator's results, prices or a meter export.")],
    column: Annotated[str, typer.Option(metavar="NAME", help="Show only this column.")] = "",
    timezone: Annotated[str, typer.Option(metavar="ZONE", help="Clock of the file's stamps.")] = "",
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A setting that a message asks for."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show how a data file is read, and the study lines that would use it."""
    from enertypes.data.inspection import inspect_file

    given: dict[str, Any] = {"timezone": timezone} if timezone else {}
    if settings:
        from enertypes.coupling import parse_overrides

        given |= parse_overrides(settings)
    summary = inspect_file(file, column, given)
    if as_json:
        say(json.dumps(summary, indent=2, allow_nan=False))
    else:
        _show(summary)


def _show(summary: dict[str, Any]) -> None:
    from enertypes.data.intervals import duration

    absent = f", and {summary['missing_rows']:,} without a row" if summary["missing_rows"] else ""
    say(f"Format     {summary['format']}")
    say(f"Intervals  {summary['rows']:,} of {duration(summary['step'])}{absent}")
    say(f"Span       {summary['start']} to {summary['end']}, in standard time")
    if "site" in summary:
        say(
            "Site       latitude {latitude:g}, longitude {longitude:g}, {altitude:g} m".format(
                **summary["site"]
            )
        )
    for number, note in enumerate(summary["notes"]):
        say(f"{'' if number else 'Read as':11}{note}")
    say()
    columns = list(summary["columns"].items())
    rows = [
        [label, found["unit"] or "?", found["kind"] or "?", f"{found['valid']:,}"]
        + ["-" if found[key] is None else f"{found[key]:.7g}" for key in ("mean", "sum", "min", "max")]
        for label, found in columns[:_MOST_COLUMNS]
    ]
    table(["column", "unit", "kind", "valid", "mean", "sum", "min", "max"], rows)
    if len(columns) > _MOST_COLUMNS:
        say(f"{len(columns) - _MOST_COLUMNS:,} more columns; --column shows one, and --json all.")
    for line in ["", *remarks] if (remarks := _remarks(summary["warnings"], columns[:_MOST_COLUMNS])) else []:
        say(line)
    say("\nIn a study:\n")
    say(summary["study"])


def _remarks(warnings: list[str], columns: list[tuple[str, dict[str, Any]]]) -> list[str]:
    lines = [f"Check: {text}" for text in warnings]
    lines += [f"Problem in '{label}': {found['problem']}" for label, found in columns if found["problem"]]
    alike: dict[tuple[int, tuple[str, ...]], list[str]] = {}
    for label, found in columns:
        if found["missing"] and found["valid"]:
            alike.setdefault((found["missing"], tuple(found["gaps"])), []).append(f"'{label}'")
    for (missing, gaps), labels in alike.items():
        names = "every column" if len(labels) == len(columns) > 1 else ", ".join(labels)
        lines.append(f"Gaps in {names}, {missing:,} intervals in all:")
        lines += [f"  {gap}" for gap in gaps[:_MOST_GAPS]] + ["  and more"] * (len(gaps) > _MOST_GAPS)
    return lines
