"""Batteries, tariffs and load-match indicators."""

__all__: list[str] = []
