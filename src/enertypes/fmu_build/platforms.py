"""The platforms that binaries are built for, and where they go in an FMU."""

import struct
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from enertypes.core.errors import InputError, Problem, suggest
from enertypes.native.compiler import this_target


class Platform(NamedTuple):
    """`name` is FMI 3's folder, `folder` that of FMI 1 and 2, and `target` the compiler's name."""

    name: str
    folder: str
    target: str
    suffix: str


PLATFORMS = (
    Platform("x86_64-linux", "linux64", "x86_64-linux-gnu.2.17", ".so"),
    Platform("aarch64-linux", "aarch64-linux", "aarch64-linux-gnu.2.17", ".so"),
    Platform("x86_64-windows", "win64", "x86_64-windows-gnu", ".dll"),
    Platform("x86-windows", "win32", "x86-windows-gnu", ".dll"),
    Platform("x86_64-darwin", "darwin64", "x86_64-macos", ".dylib"),
    Platform("aarch64-darwin", "aarch64-darwin", "aarch64-macos", ".dylib"),
)
_BY_NAME = {platform.name: platform for platform in PLATFORMS} | {p.folder: p for p in PLATFORMS}


def choose_platforms(wanted: str | Iterable[str] | None) -> list[Platform]:
    """Reads None (this platform), "all", or names, which may be joined by commas."""
    texts = [wanted] if isinstance(wanted, str) else wanted or []
    names = [name.strip() for text in texts for name in text.split(",")]
    if not names:
        here = [platform for platform in PLATFORMS if platform.target == this_target()]
        if not here:
            raise InputError(Problem("platform", f"FMUs are not built for {this_target()}. Name a platform."))
        return here
    for name in names:
        if name != "all" and name not in _BY_NAME:
            message = f"'{name}' is not a platform. {suggest(name, ['all', *_BY_NAME])}"
            raise InputError(Problem("platform", message))
    return [p for p in PLATFORMS if {"all", p.name, p.folder} & set(names)]


def binary_files(binaries: Mapping[Platform, bytes], identifier: str, fmi: int) -> dict[str, bytes]:
    """The binaries by their paths in the archive."""
    folders = {p.name if fmi == 3 else p.folder: (p.suffix, binary) for p, binary in binaries.items()}
    for arm, older in (("aarch64-linux", "linux64"), ("aarch64-darwin", "darwin64")):
        if fmi < 3 and arm in folders:  # FMPy and others look in the older folder on every processor
            suffix, binary = folders[arm]
            if older not in folders:
                folders[older] = suffix, binary
            elif suffix == ".dylib":
                folders[older] = suffix, _universal([folders[older][1], binary])
    return {f"binaries/{folder}/{identifier}{suffix}": data for folder, (suffix, data) in folders.items()}


def _universal(libraries: list[bytes]) -> bytes:
    """One Mach-O file that holds a library for each processor, each on a boundary of 2^14 bytes."""
    page = 2**14
    head, body = struct.pack(">II", 0xCAFEBABE, len(libraries)), b""
    for library in libraries:
        body += bytes(-len(body) % page)
        head += struct.pack(">5I", *struct.unpack_from("<II", library, 4), page + len(body), len(library), 14)
        body += library
    return head.ljust(page, b"\0") + body
