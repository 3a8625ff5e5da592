"""Exports Types and studies as FMUs and host kits."""
