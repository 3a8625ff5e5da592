import pytest

import enertypes


@pytest.fixture(scope="session")
def study():
    """Makes a study that can be checked by hand.

    Without interest, `old` costs 1,000 a year for 10 years. `new` costs 2,500 at once and 500 a year, and its
    component has half its life left at the end.
    """

    def make(old="old", new="new", model="house", part="pump", **more):
        carrier = {"consumed": "10000 kWh/year", "price": 0.1, "emission_factor": 0.2}
        better = {"carriers": {"gas": {"consumed": "5000 kWh/year"}}}
        better["components"] = {part: {"cost": 2500, "lifespan": 20}}
        return {
            "simulation": {"step": "1 day"},
            "finance": {"period": 10, "market_rate": 0, "inflation": 0},
            "models": {model: {"type": "EEP", "area": 100, "carriers": {"gas": carrier}}},
            "packages": {old: {}, new: {model: better}},
        } | more

    return make


@pytest.fixture(scope="session")
def result(study):
    return enertypes.run(study(), engine="python")
