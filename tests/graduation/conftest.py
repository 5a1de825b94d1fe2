import pytest

from demolit.graduation import calibration


@pytest.fixture(scope="session")
def known():
    return calibration.hfd()


@pytest.fixture(scope="session")
def world():
    return calibration.split_idb()
