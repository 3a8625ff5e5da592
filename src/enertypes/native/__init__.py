"""Translates Types to C and runs them. Internal: the harness and the FMU builder are its users."""

from enertypes.native.compiler import BuildError
from enertypes.native.faults import Fault
from enertypes.native.image import Image
from enertypes.native.model import NativeModel
from enertypes.native.program import translate
from enertypes.native.source import Untranslatable

__all__ = ["BuildError", "Fault", "Image", "NativeModel", "Untranslatable", "translate"]
