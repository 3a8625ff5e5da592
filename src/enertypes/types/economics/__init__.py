"""Life-cycle cost and emissions."""

from enertypes.types.economics.projects import EEP, EGP, Annuity
from enertypes.types.economics.totals import TEEP, TEGP

__all__ = ["EEP", "EGP", "TEEP", "TEGP", "Annuity"]
