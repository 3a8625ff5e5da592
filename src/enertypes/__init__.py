"""Building plant and life-cycle cost as co-simulation components."""

from enertypes.core import (
    Data,
    EnertypesError,
    Group,
    Input,
    InputError,
    Members,
    Output,
    Parameter,
    Part,
    Record,
    SimulationError,
    State,
    Type,
)
from enertypes.core.version import __version__

__all__ = [
    "Data",
    "EnertypesError",
    "Group",
    "Input",
    "InputError",
    "Members",
    "Output",
    "Parameter",
    "Part",
    "Record",
    "SimulationError",
    "State",
    "Type",
    "__version__",
]
