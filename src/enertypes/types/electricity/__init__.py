"""Batteries, tariffs and battery sizing."""

from enertypes.types.electricity.battery import Battery
from enertypes.types.electricity.control import BatteryController
from enertypes.types.electricity.prices import PriceSchedule
from enertypes.types.electricity.sizing import BatterySizing
from enertypes.types.electricity.tariff import Tariff

__all__ = ["Battery", "BatteryController", "BatterySizing", "PriceSchedule", "Tariff"]
