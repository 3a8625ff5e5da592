"""All that one host needs to run a model: EnergyPlus, Modelica tools and TRNSYS."""

from collections.abc import Sequence
from pathlib import Path

from enertypes.coupling import Exportable
from enertypes.fmu_build.hosts import energyplus, modelica, trnsys
from enertypes.fmu_build.hosts.kits import read_mappings
from enertypes.fmu_build.platforms import Platform

__all__ = ["export_for"]

_WRITERS = {"energyplus": energyplus.write, "modelica": modelica.write, "trnsys": trnsys.write}


def export_for(
    host: str, exportable: Exportable, path: Path, platforms: Sequence[Platform], mappings: Sequence[str]
) -> Path:
    """Writes a host's kit and returns its main file or folder. Each mapping is "PORT=SOURCE"."""
    return _WRITERS[host](exportable, path, platforms, read_mappings(mappings))
