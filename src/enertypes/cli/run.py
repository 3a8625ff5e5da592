"""enertypes run"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from enertypes.cli.output import progress, say

StudyArgument = Annotated[str, Argument(metavar="STUDY", help="A study file, or example:NAME.")]
OutOption = Annotated[Path, Option("--out", "-o", metavar="DIR", help="Folder for the results.")]
SetOption = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key of the study. Repeatable.")
]
EngineOption = Annotated[
    str,
    Option(metavar="auto|native|python", help="auto compiles the study if it can, and says if it cannot."),
]


def run(
    study: StudyArgument,
    out: OutOption = Path("results"),
    changes: SetOption = None,
    engine: EngineOption = "auto",
    checkpoint: Annotated[
        Path | None, Option(metavar="DIR", help="Save the run in this folder as it goes, and resume from it.")
    ] = None,
    checkpoint_every: Annotated[float, Option(metavar="SECONDS", min=0, help="Time between saves.")] = 60.0,
) -> None:
    """Run a study, and write its summary, series, cash flows and report."""
    import json

    from enertypes.core.files import replacing
    from enertypes.coupling import parse_overrides, running

    with progress("Simulating") as show:
        result = running.run(
            study,
            set=parse_overrides(changes or []),
            engine=engine,
            checkpoint=checkpoint,
            checkpoint_every=checkpoint_every,
            progress=show,
        )
    with replacing(out / "summary.json") as temporary:
        temporary.write_text(json.dumps(result.summary, indent=1, allow_nan=False), encoding="utf-8")
    say(f"Results are in {out}")
