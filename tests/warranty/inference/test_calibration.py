import pytest

from checks.calibration import LAWS, LEVEL, p_values, ranks


@pytest.mark.parametrize("law", LAWS)
def test_true_values_rank_uniformly_among_the_draws(law):
    scaled, censored = ranks(law, runs=200)
    assert censored > 0.8
    assert min(p_values(law, scaled).values()) > LEVEL


def test_data_from_another_life_fails_the_calibration():
    scaled, _ = ranks("weibull", runs=200, spoil=lambda lives: 1.4 * lives)
    assert min(p_values("weibull", scaled).values()) < LEVEL
