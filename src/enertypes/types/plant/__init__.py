"""Loads and thermal plant."""

from enertypes.types.plant.boiler import Boiler
from enertypes.types.plant.heat_pump import HeatPump
from enertypes.types.plant.hot_water import HotWater
from enertypes.types.plant.indicators import Indicators
from enertypes.types.plant.loads import CoolingLoad, HeatingLoad
from enertypes.types.plant.pv import PV
from enertypes.types.plant.radiant_floor import RadiantFloor
from enertypes.types.plant.solar_collector import SolarCollector
from enertypes.types.plant.tank import Tank
from enertypes.types.plant.tank_controller import TankController

__all__ = [
    "PV",
    "Boiler",
    "CoolingLoad",
    "HeatPump",
    "HeatingLoad",
    "HotWater",
    "Indicators",
    "RadiantFloor",
    "SolarCollector",
    "Tank",
    "TankController",
]
