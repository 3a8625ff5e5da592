"""Loads and thermal plant."""

__all__: list[str] = []
