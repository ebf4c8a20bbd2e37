import pytest
from program import simulated


@pytest.fixture(scope="session")
def clip():
    return simulated("--width=96", "--height=80", "--frames=12", "--bare", "--linear")[0]
