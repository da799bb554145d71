"""How far past its oldest age the data can speak."""

# As a multiple of the oldest age seen. There the flexible law's interval of F often spans a factor of ten.
FAR_BEYOND_DATA = 3


def is_far_beyond_data(w2: float, oldest_age: float) -> bool:
    """The slack lets pass an offer that a limit holds at exactly that length."""
    return w2 > FAR_BEYOND_DATA * oldest_age * (1 + 1e-9)
