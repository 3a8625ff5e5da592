"""Writes archives that are the same, byte for byte, for the same files."""

import zipfile
from collections.abc import Mapping
from pathlib import Path

from enertypes.core.errors import InputError, Problem
from enertypes.core.files import replacing


def write_archive(path: Path, files: Mapping[str, str | bytes]) -> Path:
    try:
        with replacing(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
            for name in sorted(files, key=lambda name: ("/" in name, name)):
                entry = zipfile.ZipInfo(name, (1980, 1, 1, 0, 0, 0))
                entry.create_system = 3  # Unix, wherever this runs
                entry.external_attr = (0o100755 if name.startswith("binaries/") else 0o100644) << 16
                archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED, 6)
    except OSError as error:
        message = f"This cannot be written: {error.strerror or error}. Choose another place."
        raise InputError(Problem(str(path), message)) from error
    return path
