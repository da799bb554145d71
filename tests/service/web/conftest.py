import pytest

from harness.visitor import visiting


@pytest.fixture(scope="package")
def tab(tmp_path_factory):
    with visiting(tmp_path_factory.mktemp("downloads")) as visitor:
        yield visitor


@pytest.fixture
def visitor(tab, service):
    return tab.open(f"{service.url}/")


@pytest.fixture
def answered(visitor):
    """On the example's answer."""
    visitor.press("Try the example")
    visitor.press("Find the best warranty")
    visitor.find(".headline")
    return visitor
