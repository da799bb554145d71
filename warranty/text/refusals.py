"""What is refused in a request, where a person can meet it by giving figures."""

from warranty.text.findings import Kind

_INVALID = "invalid_request"

MISSING = Kind(_INVALID, "{name} is required. Add it.")
NOT_BOTH = Kind(_INVALID, "Give {one} or {other}, not both: each sets the other.")
NO_MARGIN = Kind(
    _INVALID, "{@unit_cost} ({cost:g}) must be below {@price} ({price:g}): with no margin, no warranty pays."
)
LIFT_OUT_OF_REACH = Kind(
    _INVALID,
    "For a length of {length:g} against today's {today:g}, give a lift strictly between "
    "<<json:{low:.4g} and {high:.4g}, not {lift:g}|{low:.1%} and {high:.1%}, not {lift:.1%}>>. "
    "Sales rise with the length, but less than in proportion.<<json: A lift of 6 % is 0.06.>>",
)
RANGE_REVERSED = Kind(
    _INVALID,
    "<<json:high ({high:g}) must be above low ({low:g})|The second figure ({high:g}) must be above the first "
    "({low:g})>>. Give the two ends of a 95 % range.",
)
FLEXIBLE_WITH_PRIOR = Kind(_INVALID, "The flexible law takes no prior. Remove {prior}, or use weibull with it.")
SHAPE_OF_SEVERAL_LAWS = Kind(
    _INVALID, "A shape means something different under each law. Name one distribution, or remove {@shape}."
)
SHAPE_IS_FIXED = Kind(_INVALID, "The {law} law has a fixed shape. Use weibull, or remove {@shape}.")
MORE_SHIPMENTS_THAN_PERIODS = Kind(
    _INVALID,
    "There are {shipments:,} shipments for {periods:,} periods. Give from 0 to {periods:,} of them, "
    "or raise {@periods}.",
)

LAG_WITHOUT_COHORTS = Kind(_INVALID, "A lag applies only to cohorts. Give the data as cohorts, or remove {lags}.")
LAG_TOO_LONG = Kind(
    _INVALID,
    "A mean of {mean:g} is over {most} periods. Give it<< in the unit of {@period_length} ({period:g}),>> "
    "from 0 to {longest:g}.",
)
RETURN_OUT_OF_REACH = Kind(
    _INVALID,
    "These returns are in period {period}, which no claim reaches under {lags}. "
    "Give the shorter lags a share above 0, or correct the returns.",
)

NO_FREE_PERIOD = Kind(
    "infeasible",
    "<<people:A warranty that is pro-rata only|{@form} pro_rata>> has no free period, but {@min_free} is {least:g}. "
    "Use another form, or remove {@min_free}.",
)
LIMITS_CROSS = Kind(
    "infeasible", "{@min_free} ({least:g}) is above {limit} ({most:g}). Lower {@min_free}, or raise {limit}."
)
NO_STEP_BETWEEN = Kind(
    "infeasible",
    "No multiple of {@step} ({step:g}) lies between {@min_free} ({least:g}) and {limit} ({most:g}). "
    "Use a finer step, or widen the range.",
)
IN_STEPS = Kind("infeasible", " in multiples of {@step} ({step:g})")
OVER_THE_CAP = Kind(
    "infeasible",
    "The shortest warranty that meets {@min_free} ({least:g}){in_steps} pays out {payout:.6g} a unit, above "
    "{@max_payout_per_unit} ({cap:g}). Raise {@max_payout_per_unit}, or lower {@min_free}.",
)

# In all that follows, the first part of a choice is for a whole request, which alone has `model`.
ADD_LIFE = Kind(
    "undecidable",
    '<<{add} {@model}.prior.life, such as {{"fraction": 0.1, "low": 800, "high": 6000}} for '
    "'95 % sure that a tenth have failed by an age between 800 and 6000'."
    "|Say what you know of the life beforehand in {@life}, such as that 10% of units will have failed by an age "
    "between two figures, or wait for more data.>>",
)
NO_LIMIT_ON_LIFE = Kind("undecidable", "{cause}, so the data sets no {side} limit on life. {cure}")
ALL_WATCHED_LATE = Kind(
    "undecidable",
    "Every unit that reached any age came under watch late, and the loglogistic law then sets no lower limit on life. "
    "Use weibull, lognormal or flexible, or give a belief. {cure}",
)
NO_SPREAD = Kind(
    "undecidable",
    "All failures are at one time ({time:g}) and no unit outlived it, so the data says nothing of the spread of lives. "
    '<<{add} {@model}.prior.shape, such as {{"low": 1.5, "high": 3}}, or give the failures as {@failed_by} with the '
    "last age at which they were seen working."
    "|Say what you know of the Weibull shape beforehand in {@shape}, such as that it is between 1.5 and 3.>>",
)
UNBOUNDED_SPREAD = Kind(
    "undecidable",
    "The data and the prior leave the spread of lives without a usable bound. Give {@model.prior.shape} a realistic "
    "range<<, or a {@normal_gamma} prior with a {@tau_shape} of 1 or more>>.",
)
