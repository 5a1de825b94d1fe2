import pytest

from demolit.graduation.lectures import databases


@pytest.fixture(scope="session")
def known():
    return databases.hfd()


@pytest.fixture(scope="session")
def world():
    return databases.split_idb()
