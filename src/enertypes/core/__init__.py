"""Types, their declarations, units and errors."""

from enertypes.core.errors import EnertypesError, InputError, SimulationError
from enertypes.core.fields import Data, Input, Members, Output, Parameter, Part, State
from enertypes.core.record import Group, Record
from enertypes.core.type import Type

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
]
