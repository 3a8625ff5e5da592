"""Studies: their files, wiring and engines."""
