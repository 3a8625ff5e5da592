"""The source of weather and of irradiance on planes."""

from pathlib import Path

from enertypes.core import Group, Members, Parameter, Record
from enertypes.data.source import Feed, Source, Timeline


class Plane(Record):
    """A surface that receives sunlight."""

    tilt: float = Parameter(..., "deg", "Angle from the horizontal: 90 is a wall", min=0, max=180)
    azimuth: float = Parameter(180.0, "deg", "Direction it faces: 90 east, 180 south", min=0, max=360)


class Weather(Source):
    """Weather from a file, with the irradiance on any planes."""

    file: str = Parameter("", "", "Weather file; without one, the typical year of Greensboro, North Carolina")
    planes: Group[Plane] = Members(Plane, "Surfaces for which to give irradiance", bare=True)
    albedo: float = Parameter(0.2, "1", "Reflectance of the ground", min=0, max=1)
    sky_model: str = Parameter(
        "perez",
        "",
        "Model of diffuse light on a plane",
        choices=("perez", "haydavies", "reindl", "isotropic"),
    )

    def load(self, timeline: Timeline, folder: Path) -> Feed:
        import numpy as np
        import pvlib

        from enertypes.data import alignment, sun
        from enertypes.data.series import Axis, Site

        path = folder / self.file if self.file else Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
        data, meta = (pvlib.iotools.read_epw if path.suffix == ".epw" else pvlib.iotools.read_tmy3)(path)
        axis = Axis(3600.0 * np.arange(len(data) + 1), 3600.0, "typical", meta["TZ"] * 3600)
        position = sun.locate(axis, Site(meta["latitude"], meta["longitude"]))
        units = {"temp_air": "degC", "ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2", "wind_speed": "m/s"}
        values = {name: data[name].to_numpy(float) for name in units}
        values["clearness_index"], units["clearness_index"] = (
            sun.clearness_index(values["ghi"], position),
            "1",
        )
        for name, plane in self.planes.items():
            found = sun.on_plane(plane.tilt, plane.azimuth, position, values, self.albedo, self.sky_model)
            values[f"{name}.irradiance"], values[f"{name}.incidence_angle"] = found
            units |= {f"{name}.irradiance": "W/m2", f"{name}.incidence_angle": "rad"}
        placement = alignment.place(alignment.on_study_time(axis, timeline), timeline, weekdays=False)
        columns = {name: placement.column(values[name], units[name], name) for name in values}
        return Feed(columns, placement.warnings, [path])
