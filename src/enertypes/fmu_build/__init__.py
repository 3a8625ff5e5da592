"""Exports Types and studies as FMUs and as kits for particular hosts."""

from enertypes.fmu_build.exporting import export

__all__ = ["export"]
