"""Writing to the terminal. Text is never read as markup."""

import logging
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_NUMBER = re.compile(r"[-+−]?[\d,.]+(e[-+]?\d+)?( ?%)?|[-–]|")


def say(text: str = "") -> None:
    print(_CONTROLS.sub("?", text))


def warn(text: str, label: str = "warning") -> None:
    """Writes to standard error. Each line that is not indented gets the label."""
    sys.stdout.flush()
    for line in _CONTROLS.sub("?", text).splitlines():
        print(line if not label or line.startswith(" ") else f"{label}: {line}", file=sys.stderr)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Prints columns, those of numbers aligned right. Nothing is cut to fit the terminal."""
    cells = [[str(cell) for cell in row] for row in (headings, *rows)]
    columns = list(zip(*cells, strict=True))
    widths = [max(map(len, column)) for column in columns]
    right = [any(column[1:]) and all(map(_NUMBER.fullmatch, column[1:])) for column in columns]
    if title:
        say(title)
    for row in (cells[0], ["-" * width for width in widths], *cells[1:]):
        aligned = zip(row, widths, right, strict=True)
        say(
            "  ".join(
                cell.rjust(size) if flush else cell.ljust(size) for cell, size, flush in aligned
            ).rstrip()
        )


class Handler(logging.Handler):
    """Shows the library's log."""

    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage(), "warning" if record.levelno >= logging.WARNING else "")


@contextmanager
def progress(description: str) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share that is done.

    Work that takes over two seconds gets a bar or, where standard error is no terminal, a line now and then.
    """
    due: float | None = None
    show: Callable[[float], None] | None = None

    def update(share: float) -> None:
        nonlocal due, show
        now = time.monotonic()
        due = due or now + 2.0
        if show:
            show(share)
        elif now >= due and sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import Progress

            bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
            task = bar.add_task(description, total=1.0)
            show = lambda done: bar.update(task, completed=done)  # noqa: E731
        elif now >= due:
            warn(f"{description}: {share:.0%}", "")
            due = now + 10.0

    with ExitStack() as stack:
        yield update
