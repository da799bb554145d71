import pytest

from harness.live import Client, Service

KEY = "a-key-for-these-tests"


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    """A service of its own, which lets nobody in without `keyed.key`."""
    with Service(tmp_path_factory.mktemp("keyed"), api_keys=f"erp:{KEY}") as service:
        service.client.close()
        service.key, service.client = KEY, Client(service.url, KEY)
        yield service
