"""The library of physical and economic Types."""

from enertypes.types import economics, electricity, plant
from enertypes.types.economics import *  # noqa: F403
from enertypes.types.electricity import *  # noqa: F403
from enertypes.types.plant import *  # noqa: F403

__all__: list[str] = []
__all__ += plant.__all__
__all__ += electricity.__all__
__all__ += economics.__all__
