import pytest

from harness.visitor import visiting


@pytest.fixture(scope="package")
def tab(tmp_path_factory):
    with visiting(tmp_path_factory.mktemp("downloads")) as visitor:
        yield visitor


@pytest.fixture(scope="package")
def colleague(tmp_path_factory):
    """In a profile of their own, with nothing but the links that they are sent."""
    with visiting(tmp_path_factory.mktemp("downloads")) as visitor:
        yield visitor


@pytest.fixture
def visitor(tab, service):
    return tab.open(f"{service.url}/")


@pytest.fixture(scope="package")
def example(tab, service):
    """The ids of the example's close, and of Mini's study in it."""
    tab.open(f"{service.url}/").open_the_examples_study()
    return tab.address


def _opened(tab, service, example, kind):
    tab.open(f"{service.url}/#{kind}={example[kind]}").find(".headline")
    tab.settle()
    return tab


@pytest.fixture
def closed(tab, service, example):
    return _opened(tab, service, example, "close")


@pytest.fixture
def answered(tab, service, example):
    return _opened(tab, service, example, "study")
