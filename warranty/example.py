"""The paper's study, for warming a worker and for the first request that a new user sends."""

import json

PAPER_STUDY = json.dumps(
    {
        "name": "Air-conditioning unit",
        "time_unit": "hours",
        "currency": "USD",
        "data": {
            "failures": [
                1,
                3,
                5,
                7,
                11,
                11,
                11,
                12,
                14,
                14,
                14,
                16,
                16,
                20,
                21,
                23,
                42,
                47,
                52,
                62,
                71,
                71,
                87,
                90,
                95,
            ],
            "test_plan": {"units": 30, "min_failures": 7, "target_failures": 20, "min_time": 100, "max_time": 120},
        },
        "model": {
            "distribution": "lognormal",
            "prior": {"normal_gamma": {"tau_shape": 36.9, "tau_rate": 29.1, "mu_mean": 3.3, "mu_weight": 287.9}},
        },
        "economics": {"price": 700, "unit_cost": 500},
    },
    separators=(",", ":"),
)
