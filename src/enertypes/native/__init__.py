"""Translates Types to C and runs them."""
