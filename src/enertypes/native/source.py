"""Finding the syntax tree of a function, and saying where it leaves the subset."""

import ast
import builtins
import linecache
from collections import ChainMap
from functools import lru_cache
from pathlib import PurePath
from types import FunctionType
from typing import Any

from enertypes.core import EnertypesError


class Untranslatable(EnertypesError):
    """A Type uses Python that the translator does not take."""


class Source:
    """A function's definition and the names that it can see."""

    def __init__(self, function: FunctionType) -> None:
        code = function.__code__
        self.function = function
        self.path = code.co_filename
        self.file = PurePath(self.path).name
        cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
        closure = {name: cell.cell_contents for name, cell in cells}
        self.names: ChainMap[str, Any] = ChainMap(closure, function.__globals__, vars(builtins))
        definitions = _definitions("".join(linecache.getlines(self.path, function.__globals__)))
        node = definitions.get((code.co_name, code.co_firstlineno))
        if node is None:
            raise self.refusal(code.co_firstlineno, "its source cannot be read. Write it with def in a file")
        self.node = node

    def refusal(self, line: int, reason: str) -> Untranslatable:
        return Untranslatable(f"{self.function.__qualname__} ({self.path}, line {line}): {reason}.")


@lru_cache(maxsize=256)
def _definitions(text: str) -> dict[tuple[str, int], ast.FunctionDef]:
    """The functions of a module by name and first line, which is that of the first decorator."""
    try:
        pending: list[ast.AST] = [ast.parse(text)]
    except SyntaxError:
        return {}
    found = {}
    while pending:
        node = pending.pop()
        if isinstance(node, ast.FunctionDef):
            found[node.name, node.decorator_list[0].lineno if node.decorator_list else node.lineno] = node
        pending += (child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.expr))
    return found
