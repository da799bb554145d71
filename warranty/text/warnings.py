"""A study's warnings. Each says what is wrong and what to do."""

from warranty.text.findings import Kind

NOT_CONVERGED = Kind(
    "not_converged",
    "Sampling the {law} law stopped with {ess:,.0f} effective draws of the {wanted:,} wanted, and an R-hat of "
    "{r_hat:.3f} ({limit} at most is wanted). The answer may be off by more than its stated errors. {cure}",
)
USE_INDEPENDENCE = Kind(
    "not_converged", "Use the independence proposal, and run it again.<<json: Remove {@sampler.proposal}.>>"
)
COMPARE_WEIBULL = Kind(
    "not_converged", "Compare the answer under the Weibull law.<<json: Set {@model.distribution} to weibull.>>"
)
GIVE_PRIOR = Kind(
    "not_converged", "Say what you know of the life beforehand, and run it again.<<json: Give {@model.prior}.>>"
)

FAILURES_AFTER_STOP = Kind(
    "failures_after_stop",
    "The test plan stops at {stop}, so {failures} counted as still working at that time. If the test did run longer, "
    "correct the plan.<<json: Change {@data.test_plan}, or remove it and give the survivors as suspensions.>>",
)
CLAIMS_AFTER_COVER = Kind(
    "claims_after_cover",
    "{claims} made after cover ended at {cover}, and taken as goodwill: those units count as working at that age. "
    "If cover is longer, correct its length.<<json: That is {@data.covered_until}.>>",
)
GOODWILL_UNDER_LAGS = Kind(
    "claims_after_cover",
    "More claims came after the first {cover} than the lags can explain, so some must be goodwill, which is not owed. "
    "They cannot be told from covered claims that came late, so the life is fitted without those {claims}. "
    "If cover or the lags are longer, correct them.<<json: Cover is {@data.covered_until}.>>",
)
COVER_ENDED = Kind(
    "cover_ended",
    "Returns stop at an age of about {length}, though older units are in the data. If that is where cover ends, later "
    "failures never came back, and the payouts here are too low. Give the end of cover."
    "<<json: Set {@data.covered_until} to {age:g}, or to the true length.>>",
)
COHORTS_DIFFER = Kind(
    "cohorts_differ",
    "The cohorts differ by more than chance allows. The worst is number {number} of {cohorts}, with {returned} where "
    "its age and size would give {expected}. The answer is for their average, and its ranges are too narrow for any "
    "one batch. If the product has changed, study the recent cohorts alone.<<json: It is {@data.cohorts}[{place}].>>",
)
FEW_FAILURES = Kind(
    "few_failures",
    "{seen} failed, so the predicted life is uncertain and leans on the choice of law and prior. "
    "Look at the range of the payout, and run the study again as more units fail.",
)
FEW_CLAIMS = Kind(
    "few_failures",
    "This product has {claims} so far, so its payout leans on those of the other products, and on what is usual. "
    "Look at the range of the payout, and price it again as claims come in.",
)

PRIOR_DOMINATES = Kind(
    "prior_dominates",
    "What was assumed beforehand says more than the data about {led}, so the answer rests mostly on it. "
    "Check that it states what you know, or add data.{where}",
)
IN_THE_PRIOR = Kind("prior_dominates", "<<json: That is {@model.prior}.>>")
IN_A_WEIBULL_PRIOR = Kind("prior_dominates", "<<json: To state your own, use weibull with {@model.prior}.>>")
POOR_FIT = Kind(
    "poor_fit",
    "The {law} law strays from the data by more than chance allows: between ages {start} and {end} about "
    "{observed:,.0f} units {verb}, where it expects {expected}. Check the end of cover and any lags, and study batches "
    "or failure modes that differ apart.{cure}",
)
USE_FLEXIBLE = Kind(
    "poor_fit",
    " Use the flexible law, which bends to the data.<<json: Set {@model.distribution} to flexible, with no prior.>>",
)

FAR_BEYOND_DATA = Kind(
    "far_beyond_data",
    "The warranty ({length}) is over three times the oldest age in the data ({oldest}), which cannot tell what it "
    "would cost. Keep the offer within {most}, or wait for units to age.<<json: Give {@policy.max_length}.>>",
)
EXTRAPOLATION = Kind(
    "extrapolation",
    "The warranty ({length}) runs past the oldest age in the data ({oldest}). Its later claims are a projection, "
    "and it may pay out {high} a unit, where {payout} is expected. A new cause of wear would not show yet. "
    "Lengthen it in stages, and run the study again as units age.",
)
MARKET_ASSUMED = Kind(
    "market_assumed",
    "The warranty that buyers are used to was not given, so it is assumed to be {length}, the age by which 10% of "
    "units fail. The length of the offer follows from that guess. Give the real one."
    "<<json: That is {@economics.standard_warranty}.>>",
)
COST_UNDERSTATED = Kind(
    "cost_understated",
    "The published method charges {charge} a unit for claims, but {payout} will be paid out. Budget for the payout, "
    "and compare the best offer with every claim counted in full."
    "<<json: That is the result's alternative, or {@objective} full_cost.>>",
)
AT_BOUND = Kind(
    "at_bound",
    "The best warranty is held by {limits}. If that limit can move, try another value to see what it costs."
    "<<json: That is {fields}.>>",
)
LIMITS = {
    "policy.min_free": "the shortest free period allowed",
    "policy.max_length": "the longest warranty allowed",
    "economics.expected_life": "the life that buyers expect, past which no warranty is tried",
    "policy.max_payout_per_unit": "the cap on the payout",
}
