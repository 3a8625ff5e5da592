"""Sweeps, uncertainty and sensitivity."""
