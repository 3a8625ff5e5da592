"""A model as one block of bytes, which the translated code works on."""

import struct
from array import array
from typing import Any

from enertypes.core import Record, Type
from enertypes.core.record import Port, fields
from enertypes.core.state import MACHINERY
from enertypes.native.layout import CELL, SPAN, layout
from enertypes.native.source import Untranslatable


class Image:
    """The values of a model and all that it holds.

    The first `state_size` bytes of `data` are everything that can change, parameters included; the `Data`
    arrays follow, each once. Floats are doubles; integers, truths and options are 64-bit integers.
    """

    def __init__(self, model: Type) -> None:
        self.model = model
        self.data = bytearray(layout(type(model)).size)
        self._records: dict[int, tuple[Record, int]] = {}
        self._arrays: list[tuple[array[Any], int]] = []
        self._constants: list[tuple[array[Any], int]] = []
        self._place(model, 0)
        self.state_size = len(self.data)
        placed: dict[int, int] = {}
        for values, span in self._constants:
            if id(values) not in placed:
                placed[id(values)] = self._append(values)
            SPAN.pack_into(self.data, span, placed[id(values)] - span, len(values))

    def offset(self, record: Record, name: str) -> int:
        """The byte offset of a number or, for an array, of its first item."""
        at = self._records[id(record)][1] + layout(type(record)).offsets[name]
        if fields(record)[name].kind in ("floats", "ints"):
            at += SPAN.unpack_from(self.data, at)[0]
        return at

    def regions(self, model: Type) -> tuple[slice, slice]:
        """Where all that can change in a nested model lies: its block, and its arrays and members."""
        at = self._records[id(model)][1]
        distance, length = SPAN.unpack_from(self.data, at)
        return slice(at, at + layout(type(model)).size), slice(at + distance, at + distance + length)

    def get(self, port: Port) -> Any:
        """The value of a port that is a number."""
        kind = port.field.kind
        at = self.offset(port.owner, port.field.name)
        (value,) = struct.unpack_from("<d" if kind == "float" else "<q", self.data, at)
        return port.field.choices[value] if kind == "choice" else bool(value) if kind == "bool" else value

    def set(self, port: Port, value: Any) -> None:
        """Writes a value, as `Field.accept` returns it, to a port that is a number."""
        kind = port.field.kind
        value = port.field.choices.index(value) if kind == "choice" else value
        at = self.offset(port.owner, port.field.name)
        struct.pack_into("<d" if kind == "float" else "<q", self.data, at, value)

    def write_back(self) -> None:
        """Copies the values into the Python objects that the image was made from."""
        for record, at in self._records.values():
            plan, attributes = layout(type(record)), vars(record)
            numbers = plan.block.unpack_from(self.data, at + plan.header)
            attributes.update(zip(plan.names, numbers, strict=True))
            for field in plan.options:
                attributes[field.name] = field.choices[attributes[field.name]]
        with memoryview(self.data) as data:
            for values, at in self._arrays:
                memoryview(values).cast("B")[:] = data[at : at + CELL * len(values)]

    def _append(self, content: "bytes | array[Any]") -> int:
        at = len(self.data)
        self.data += content
        return at

    def _place(self, record: Record, at: int) -> None:
        plan, attributes = layout(type(record)), vars(record)
        for name in attributes.keys() - fields(record).keys():
            if name not in MACHINERY and name != "time" and hasattr(type(record), name):
                raise Untranslatable(f"{type(record).__name__}: an instance overrides '{name}'. Declare it.")
        self._records[id(record)] = record, at
        numbers = (
            field.choices.index(attributes[field.name]) if field.choices else attributes[field.name]
            for field in plan.numbers
        )
        try:
            plan.block.pack_into(self.data, at + plan.header, *numbers)
        except (struct.error, ValueError):
            raise _misfit(record, "a number") from None
        first = len(self.data)
        for field in plan.nested:
            value, span = attributes[field.name], at + plan.offsets[field.name]
            held = value if field.role == "members" else [value]
            if field.record and any(type(each) is not field.record for each in held):
                raise _misfit(record, f"'{field.name}'")
            if field.role == "part":
                self._place(value, span)
            elif field.role == "members":
                size = layout(field.record).size
                items = self._append(bytes(size * len(value)))
                SPAN.pack_into(self.data, span, items - span, len(value))
                for index, member in enumerate(value):
                    self._place(member, items + index * size)
            else:
                code = "d" if field.kind == "floats" else "q"
                if getattr(value, "typecode", None) != code:  # a constructor may have put a list there
                    value = attributes[field.name] = array(code, value)
                if field.role == "data":
                    self._constants.append((value, span))
                else:
                    self._arrays.append((value, self._append(value)))
                    SPAN.pack_into(self.data, span, self._arrays[-1][1] - span, len(value))
        if plan.header:
            SPAN.pack_into(self.data, at, first - at, len(self.data) - first)


def _misfit(record: Record, what: str) -> Untranslatable:
    return Untranslatable(f"{type(record).__name__}: {what} was set to another kind than is declared.")
