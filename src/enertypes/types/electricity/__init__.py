"""Batteries, tariffs and battery sizing."""

from enertypes.types.electricity.battery import Battery

__all__ = ["Battery"]
