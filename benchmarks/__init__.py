"""Commands that measure the product: its speed, its calibration, and the paper's table."""
