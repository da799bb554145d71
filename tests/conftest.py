import pytest

from harness.live import Service


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `warranty serve` with default settings, shared by every test that does it no harm."""
    with Service(tmp_path_factory.mktemp("service")) as running:
        yield running


@pytest.fixture
def client(service):
    return service.client
