"""Names that survive OpenModelica's importer, which writes them into a Modelica class as they are."""

import re
from dataclasses import replace

from enertypes.fmu_build.variables import Variable

#: The language's keywords and built-in names, then those that the generated class declares or calls.
_TAKEN = """
    algorithm and annotation block break class connect connector constant constrainedby der discrete each else
    elseif elsewhen encapsulated end enumeration equation expandable extends external false final flow for
    function if import impure in initial inner input loop model not operator or outer output package parameter
    partial protected public pure record redeclare replaceable return stream then true type when while within
    time Real Integer Boolean String Modelica
    size pre reinit terminal noEvent logLevel debugLogging fmi_x fmi_x_new fmi_z fmi_z_positive
    fmi2me fmi2Functions callEventUpdate nextEventTime firstEventTime flowTime
"""


def imported_name(name: str) -> str:
    """A variable's name in the generated class."""
    return re.sub(r"\W", "_", name)


def importable(variables: list[Variable]) -> list[Variable]:
    """Spells the names in ASCII, and adds an underscore to one that is reserved or would come twice."""
    taken, found = set(_TAKEN.split()), []
    for variable in variables:
        name = re.sub(r"[^A-Za-z0-9_.\[\]()]", "_", variable.name)
        name = name if re.match("[A-Za-z_]", name) else f"_{name}"
        while imported_name(name) in taken:
            name += "_"
        taken.add(imported_name(name))
        found.append(replace(variable, name=name))
    return found
