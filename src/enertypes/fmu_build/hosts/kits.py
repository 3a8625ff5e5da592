"""What the hosts' kits have in common: the user's mappings, templates and plain files."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from enertypes.core.errors import InputError, Problem, suggest
from enertypes.core.files import replacing
from enertypes.fmu_build.sources import as_bytes
from enertypes.native.values import c_string


def read_mappings(texts: Sequence[str]) -> dict[str, str]:
    mappings, problems = {}, []
    for text in texts:
        port, equals, source = (part.strip() for part in text.partition("="))
        if not (port and equals):
            problems.append(Problem(f"--map {text}", "Write it as PORT=SOURCE."))
        elif port in mappings:
            problems.append(Problem(f"--map {port}", "This port is mapped twice. Map it once."))
        mappings[port] = source
    if problems:
        raise InputError(*problems)
    return mappings


def unknown_ports(mapped: Iterable[str], names: Sequence[str], kind: str) -> list[Problem]:
    return [
        Problem(f"--map {name}", f"There is no such {kind}. {suggest(name, names)}")
        for name in mapped
        if name not in names
    ]


def one_line(text: str) -> str:
    """A user's text, made fit for a comment or a field that ends with its line."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:400]


def render(template: str, **values: Any) -> str:
    """Fills in templates/NAME.jinja. The filters `c`, `python` and `line` keep users' text as text."""
    return _environment().get_template(f"{template}.jinja").render(values)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"c": c_string, "python": ascii, "line": one_line}
    return environment


def write_file(path: Path, content: str | bytes) -> None:
    try:
        with replacing(path) as temporary:
            temporary.write_bytes(as_bytes(content))
    except OSError as error:
        message = f"This cannot be written: {error.strerror or error}. Choose another place."
        raise InputError(Problem(str(path), message)) from error
