"""The kit for EnergyPlus: an FMI 1.0 FMU, and the IDF objects that link it."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from enertypes.core.errors import InputError, Problem
from enertypes.coupling import Exportable
from enertypes.fmu_build.hosts.energyplus_idf import idf_objects
from enertypes.fmu_build.hosts.energyplus_links import links
from enertypes.fmu_build.hosts.kits import write_file
from enertypes.fmu_build.native_fmu import write_fmu
from enertypes.fmu_build.platforms import Platform
from enertypes.fmu_build.progress import log
from enertypes.fmu_build.variables import model_variables


def write(
    exportable: Exportable, path: Path, platforms: Sequence[Platform], mappings: Mapping[str, str]
) -> Path:
    if not re.fullmatch(r"[A-Za-z0-9_.-]{1,50}\.fmu", path.name):
        message = (
            "EnergyPlus needs a plain name, such as house.fmu: at most 50 of A-Z a-z 0-9 _ . -, then .fmu."
        )
        raise InputError(Problem(str(path), message))
    variables = model_variables(exportable.ports, reals_only=True)
    found = links(variables, mappings)
    linked = {link.variable.name for link in found}
    free = [variable for variable in variables if variable.role == "input" and variable.name not in linked]
    # Not NAME.idf, which may well be the building.
    objects, results = path.with_suffix(".objects.idf"), path.with_suffix(".results.json").name
    write_fmu(exportable, path, platforms, fmi=1, reals_only=True, results_file=results)
    write_file(objects, idf_objects(path.name, results, found, free))

    for link in found:
        log.info("%s", link)
    exportable.warn_of_loose_inputs(linked)
    for variable in free:
        if variable.name.endswith(".consumed") and variable.name not in mappings:
            log.warning(
                "%s has no usual meter and stays %g W. Link it with --map %s=METER.",
                *(variable.name, variable.start, variable.name),
            )
    if all(platform.suffix == ".dylib" for platform in platforms):
        log.warning("EnergyPlus imports no FMU on macOS. Add --platform win64 or --platform linux64.")
    log.info("Paste %s into the building's IDF. The run will write %s.", objects, results)
    log.warning(
        "With any FMU attached, EnergyPlus adds its warm-up days to its own meter totals. The FMU's results "
        "do not have them; take EnergyPlus's totals from a run without the FMU."
    )
    return path
