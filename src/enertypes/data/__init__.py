"""Weather, load profiles and time series from files. Importing this loads neither pandas nor pvlib."""

from enertypes.data.load_profile import LoadProfile
from enertypes.data.source import Column, Feed, Source, Timeline
from enertypes.data.weather import Weather

SOURCES: dict[str, type[Source]] = {"Weather": Weather, "LoadProfile": LoadProfile}

__all__ = ["SOURCES", "Column", "Feed", "LoadProfile", "Source", "Timeline", "Weather"]
