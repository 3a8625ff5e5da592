"""A study as plain data: reading it, and changing it key by key."""

import json
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from enertypes.core.errors import InputError, Problem, suggest
from enertypes.coupling import limits

FORMAT = 1
SECTIONS = (
    "format",
    "title",
    "description",
    "simulation",
    "finance",
    "models",
    "groups",
    "packages",
    "sweep",
)
EXAMPLES = Path(__file__).parents[1] / "examples"

#: A study file, "example:NAME", or the tables of a study file.
StudyLike = str | os.PathLike[str] | Mapping[str, Any]

_PATH_KEYS = ("file", "fmu", "rows")


@dataclass(frozen=True)
class Document:
    """The unchecked tables of a study, the name by which messages call it, and where its paths start."""

    tables: dict[str, Any]
    name: str
    folder: Path
    file: Path | None = None
    #: The keys that were set from outside the file.
    overridden: tuple[tuple[str, ...], ...] = ()

    def error(self, *problems: Problem | str) -> InputError:
        return InputError(*problems).within(self.name, ": ")


def example_path(name: str) -> Path:
    known = {path.stem: path for path in sorted(EXAMPLES.glob("*.toml"))}
    if name not in known:
        raise InputError(f"There is no example '{name}'. {suggest(name, known)}")
    return known[name]


def read_document(study: StudyLike, overrides: Mapping[str, Any] | None = None) -> Document:
    if isinstance(study, Mapping):
        document = Document(_copy({"format": FORMAT, **study}, "study"), "study", Path.cwd())
    else:
        name = os.fspath(study)
        path = example_path(name.removeprefix("example:")) if name.startswith("example:") else Path(name)
        document = Document(_copy(_parse(path), name), name, path.absolute().parent, path.absolute())
    version = document.tables.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        cure = "The study is newer than this release. Upgrade enertypes." if newer else "Write format = 1."
        raise document.error(
            Problem("format", f"This release reads format {FORMAT}, not {version!r}. {cure}")
        )
    return with_overrides(document, overrides or {})


def _parse(path: Path) -> Any:
    from enertypes.data.text import read_text

    if path.is_file() and path.stat().st_size > limits.STUDY_BYTES:
        raise InputError(f"{path}: A study has at most {limits.STUDY_BYTES:,} bytes. Put data in a file.")
    text = re.sub(r"\r\n?", "\n", read_text(path))
    try:
        tables = json.loads(text) if path.suffix == ".json" else tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: Its brackets are nested too deeply. Check the file.") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}. {_syntax_cure(text, str(error))}") from None
    if not isinstance(tables, dict):
        raise InputError(f"{path}: This is no study. See one with: enertypes example nzeb")
    return tables


def _syntax_cure(text: str, complaint: str) -> str:
    number = re.search(r"line (\d+)", complaint)
    line = text.split("\n")[int(number[1]) - 1].strip()[:120] if number else ""
    if re.search(r"=\s*-?\d+,\d", line):
        cure = "Write numbers with a decimal point and no thousands mark."
    elif "\\" in line:
        cure = "Write a Windows path with / or in 'single quotes'."
    elif re.search("[“”‘’]", line):
        cure = 'Use straight quotes: ".'
    elif "twice" in complaint or "overwrite" in complaint:
        cure = "Give each key and each [table] once."
    else:
        cure = 'A study is TOML: [tables] of key = value lines, with text and quantities in quotes ("5 kW").'
    return f"The line is: {line}\n  {cure}" if line else cure


def _copy(value: Any, name: str, depth: int = 0) -> Any:
    """A copy of nested tables and lists that is safe to change and to walk."""
    if depth > limits.STUDY_DEPTH:
        raise InputError(f"{name}: Tables are nested more than {limits.STUDY_DEPTH} deep. Check the keys.")
    if isinstance(value, Mapping):
        return {str(key): _copy(item, name, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_copy(item, name, depth + 1) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def parse_overrides(assignments: Iterable[str]) -> dict[str, Any]:
    """Reads KEY=VALUE arguments. A value that is not TOML, such as 15 min, is text."""
    overrides = {}
    for assignment in assignments:
        match = re.fullmatch(r"""((?:"[^"]*"|'[^']*'|[^="'])+)=(.*)""", assignment, re.DOTALL)
        if not match:
            raise InputError(f"--set {assignment}: Write KEY=VALUE, such as finance.period=30.")
        key, text = match[1].strip(), match[2].strip()
        try:
            (overrides[key],) = tomllib.loads(f"value = {text}").values()
        except (ValueError, RecursionError):
            overrides[key] = text
    return overrides


def full_key(tables: Mapping[str, Any], key: str) -> tuple[str, ...]:
    """The parts of a dotted key. "models." or "groups." may be left out at its start."""
    parts = tuple("".join(part) for part in re.findall(r""""([^"]*)"|'([^']*)'|([^."']+)""", key))
    if not 0 < len(parts) <= limits.STUDY_DEPTH:
        raise InputError(f"'{key[:60]}' is no key. Write one like finance.period.")
    if parts[0] in SECTIONS:
        return parts
    groups = tables.get("groups")
    return ("groups" if isinstance(groups, dict) and parts[0] in groups else "models", *parts)


def with_overrides(document: Document, overrides: Mapping[str, Any]) -> Document:
    """The study as if these keys had been edited. A path may also start at the working folder."""
    tables, keys = _copy(document.tables, document.name), []
    for key, value in overrides.items():
        *outer, last = parts = full_key(tables, key)
        table = tables
        for part in outer:
            table = table.setdefault(part, {})
            if not isinstance(table, dict):
                raise document.error(Problem(key, f"'{part}' is no table, so it has no keys to set."))
        value = _copy(value, key)
        if last in _PATH_KEYS and isinstance(value, str) and os.path.isfile(value):  # noqa: PTH113
            value = str(Path(value).absolute())
        if last in (changed := merged(table, {last: value})):
            table[last] = changed[last]
        else:
            del table[last]
        keys.append(parts)
    return replace(document, tables=tables, overridden=(*document.overridden, *keys))


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Tables merge key by key, `false` drops a table, and any other value replaces what was there."""
    result = dict(base)
    for key, value in changes.items():
        if isinstance(result.get(key), dict) and value is False:
            del result[key]
        elif isinstance(result.get(key), dict) and isinstance(value, dict):
            result[key] = merged(result[key], value)
        else:
            result[key] = value
    return result


def holds(tables: Any, path: Iterable[str]) -> bool:
    """Whether nested tables have a value at a path."""
    for part in path:
        if not isinstance(tables, dict) or part not in tables:
            return False
        tables = tables[part]
    return True
