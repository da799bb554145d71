import pytest

from warranty.close import estimate


@pytest.fixture(autouse=True)
def fewer_draws(monkeypatch, request):
    """These tests are of sums and signs. The system tests, of ranges, get all the draws."""
    if not request.node.get_closest_marker("system"):
        monkeypatch.setattr(estimate, "_MOST_DRAWS", 2_400)
        monkeypatch.setattr(estimate, "_MANY_POINTS", 12)
