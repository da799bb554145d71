"""What the reader of files notes, doubts and asks. A note names no input, so it is the same at every door."""

from functools import partial

from warranty.text.findings import Kind

NOTE = "note"
_note, _doubt, _question = (partial(Kind, code) for code in (NOTE, "check_reading", "ambiguous_file"))

# The file and its tables.
IN_TABLE = _note("In {table}: {said}")
SHEET = _note("Read the sheet {name}.")
TWO_SHEETS = _note("Read the sheet {sales} as the sales, and {claims} as the claims.")
SHEETS_LEFT_OUT = _note("Left out the {kind} sheets: {names}.")
HIDDEN_ROWS = _note("Read {rows} along with the rest.")
SWAPPED = _note("The first file lists claims and the second sales, so they were read that way.")
ONLY_A_HEADER = _note("There is a header and no rows, so nothing has come back yet.")
LEFT_OUT_AS = _note("Left out as {kind}: {places}.")
TURNED = _note("The chart has a column for each cohort, so its rows were read as columns.")
LOG_OF_EVENTS = _note("Read a log of events: {column} tells each unit's sale, its claims and the end of its watch.")
OTHER_EVENTS = _note("Left out {count} of other events: {rows}.")
WHICH_SHEET = _question("Several sheets hold {what}: {names}. Give {option}.")
WHICH_FILE = _question("Either file may be the sales, and the other the claims. Give {@sales_file}.")
TOTAL_DISAGREES = Kind(
    "total_disagrees",
    "The total of {column} in row {row} is {stated:,.15g}, but its cells add up to {found:,.15g}. "
    "The cells were read. Check that no row is missing or mistyped.",
)
ROW_TOTALS_DISAGREE = Kind(
    "total_disagrees", "{column} is not the sum of the row's returns {rows}. The returns were read. Check those rows."
)

# Numbers and dates.
DECIMAL_COMMA = _note("Read the numbers with a decimal comma.")
THOUSANDS_COMMA = _note("Read the comma in {text} as a thousands separator.")
DURATIONS = _note("Read the durations in {column} as hours and minutes, and gave them in hours.")
MARKS_FOR_EMPTY = _note("Read some marks in {column} as empty: {rows}.")
DATE_ORDER = _note("Read the dates with the {order}.")
TWO_DATE_ORDERS = _note("Read the dates of the sales as {sales}, and those of the claims as {claims}.")
NUMBERS_AS_DATES = _note("Read the numbers in {column} as dates: {example} is {day}.")
CONVERTED = _note("Converted the ages from {unit} to {wanted}.")
UNREADABLE = _doubt("Left out the cells of {column} that are not {what}: {rows}. Correct them.")
BORROWED_ORDER = _doubt(
    "The dates in {table} do not show which part is the day, and were read as {order}, like the others. "
    "Give {@date_order} to be sure."
)
WHICH_MARK = _question("{text} in column {column} may be {large}, or about {small}. Give {@decimal}: point or comma.")
WHICH_ORDER = _question(
    "The dates, such as {example}, do not show which part is the day. Give {@date_order}: dmy or mdy. "
    "If the year comes first, write it with four digits."
)
SPACES_IN_NUMBERS = _question(
    "The spaces may separate two columns, or the thousands of one. "
    "For one column, give {@decimal}; for two, put a comma or a tab between them."
)
COMMAS_IN_NUMBERS = _question(
    "The commas may separate columns or be part of the numbers. "
    "For one column, give {@decimal}; for two, name them or add a header."
)

# Which column is which.
READ_AS = _note("Read {column} as {what}.")
IGNORED = _note("Ignored the other columns{where}: {columns}.")
MAY_BE = _question("{columns} may be {what}. Give {option}.")
LEFT_OUT = _doubt("{column} was left out, but may be {what}. If it is, give it as {option}.")
RIVAL_AGES = _doubt("{column} was read as the age, but {rivals} may hold it. Give {option} to say which.")
UNHEADED_AGE = _doubt("{column} was read as the age, though its header does not say so. If it is, give it as {option}.")
AGES_LIKE_DATES = _doubt(
    "{column} may hold dates that have lost their format, but was read as ages. "
    "If so, put the word date in the headers. If not, give it as {option}."
)
FOLLOW_UP = _doubt(
    "{column} was read as the age since the unit was new. If it is, give it as {option}. "
    "If it runs from {entry}, add the two."
)
SPAN_UNDER_WATCH = _doubt(
    "{column} was read as the age at which each unit came under watch, and {upper} as its age at the end. "
    "If so, give it as {option}. If the unit was new then, give the difference."
)
AGES_OR_BOUNDS = _question(
    "The ages may be in {ages}, or between {lower} and {upper}. Give {@time_column}; either bound stands for both."
)
AGES_OR_NUMBERS = _question(
    "{failed} and {survived} may be ages, or numbers of units. If they are ages, give the first as {@time_column}."
)
WATCH_OR_BOUNDS = _question(
    "Each unit may have failed at {upper}, watched since {lower}, or at some age between the two. "
    "For the first, give {lower} as {@entry_column}; for the second, give {@entry_column=none}."
)

# Who failed.
STATUSES = _note("Read {column} as the status: {meanings}.")
DATE_AS_STATUS = _note("Read a row with a date in {column} as failed, and one without as suspended.")
NO_STATUS = _note("No column gives a status, so every unit was read as {state}.")
COUNT_OF_0 = _note("Rows with a count of 0 add nothing: {rows}.")
DATES_AS_FAILURES = _doubt(
    "Every date in {column} was read as a failure. If that is so, give it as {option}. "
    "If not, give the column that says which were, or add one."
)
MAY_BE_STATUS = _question(
    "No column is clearly the status, but {columns} may tell failures from survivors. Give {@status_column}, or "
    "{@status_column=none} to read the file with no status. If it holds the survivors' ages, head it suspended."
)
TITLE_OF_SURVIVORS = _question(
    "The title or the sheet's name speaks of survivors, but no column gives a status. "
    "Add one, or give {@status_column=none} if every unit failed."
)
STATUS_OR_NUMBER = _question(
    "{status} may be the status of all the {count} in a row, or the number of them that it names. If it is the "
    "status, give it as {@status_column}. If not, put failures and survivors in rows of their own."
)
EACH_DATE_A_FAILURE = _question("Every unit has a date in {column}. If each is a failure, give it as {@status_column}.")
WHICH_FAILED = _question(
    "Column {column} holds {values}, which do not all say whether a unit failed. "
    "Give {@failed_value}, or several with commas between."
)
WHICH_FAILED_BY = _question(
    "In {column}, {codes} may mean that the unit failed at that age, or was found failed by then. "
    "For the second, give it as {@failed_by_value}; for the first, give {@failed_by_value=none}."
)
NO_SURVIVORS = Kind(
    "no_survivors",
    "Every unit failed. If others still work, they must be in the file too, or the product looks far worse than it "
    "is. {cure}",
)
SAY_ALL_FAILED = Kind("no_survivors", "<<If there are none, set {@all_failed}.>>")

# A unit's several rows.
ONE_UNIT = _note("{column} repeats. Rows that share it and {start} were read as one unit.")
EACH_A_LIFE = _note("{column} repeats, as with {example}. Each row was read as a life, as times between failures are.")
MAYBE_EACH_A_LIFE = _doubt(
    "{column} repeats, as with {example}. Each row was read as a life of its own. If the ages all run from when the "
    "unit was new, give it as {option}, and only its first failure counts."
)
LIVES_OR_EVENTS = _question(
    "{column} repeats, as with {example}. If the ages all run from when the unit was new, give it as "
    "{@serial_column}. If they are times between failures, give {@serial_column=none}."
)
REPEATS_COUNTED = _doubt(
    "{column} repeats, but each row was read as other units, since {count} counts them. "
    "If a serial's rows are one unit's claims, give it as {option}."
)
SOLD_AGAIN = _doubt(
    "A unit in {column} is sold twice: {rows}. Each sale was read as a unit. "
    "If the column does not name one unit, give {@serial_column=none}."
)
REPEAT_CLAIMS = Kind(
    "repeat_claims",
    "{repeats} of {claims:,} came from a unit that had one before. They all count in the cost.",
)

# Sales and claims.
AGES_IN_DAYS = _note("Ages are in days. A unit fails at its first claim, and the others run to {day} at most.")
SOLD_THROUGHOUT = _note("Ages are in {unit}. Units sell throughout their period, so they serve half of the first.")
LAST_PERIOD = _note("The last period is not over on {day}. The part of it that has passed counts.")
FIGURES_BY_THEN = _note("The claims run on past {day}, so that period's sales and claims were cut in proportion.")
AGES_FROM_1 = _note("{column} has no 0, so 1 was read as the period of sale.")
SOLD_BY_THEN = _note("Counted only the part of a period's sales that falls within the records: {rows}.")
GOODS_RETURNED = _note("Took the goods returned off their sales: {rows}.")
RETURNED_UNSOLD = _doubt("Left out goods returned that no sale in the file can have been: {rows}. Check them.")
UNSIGNED_REVERSALS = _doubt(
    "{column} marks some rows as {word}, but {figures} is never below 0, so they were counted like the others. "
    "If they reverse other rows, make their {figures} negative."
)
VOID_SALES = _doubt("Every sale was counted, though {column} calls some {word}. Delete any that never shipped.")
FAILURES_IN_SALES = _doubt("{column} was left out, but may be {what}. If it is, add those failures to the claims.")
SALES_WITHOUT_KEY = _doubt(
    "Some sales have no {column}, so no claim can match them, and they count as working: {rows}."
)
SALES_ONLY_RISE = _doubt(
    "{column} only rises, as a running total does, but was read as each period's sales. If it is, give it as {option}."
)
FISCAL_PERIODS = _doubt(
    "The periods in {column} were read as the calendar's, with 1 for January. "
    "If they are, give it as {option}. If not, write the calendar's months."
)
FROM_MANUFACTURE = _doubt(
    "Ages were counted from {column}, so they include the time before the sale. If that is meant, give it as {option}."
)
FROM_PAPERWORK = _doubt(
    "{column} was read as the day of the claim, so ages include the time that a claim stayed open. "
    "If that is meant, give it as {option}."
)
MATCHED_BY_VALUES = _doubt(
    "The claims were matched to the sales by {theirs} and {column}. "
    "If those do not name the unit, give {@claim_serial_column} and {option}."
)
WHICH_DAY = _question("Give {@as_of}, to which the ages of the units that still work run.{latest}")
WHICH_UNITS_SOLD = _question("No column is plainly the units sold. Give {@count_column}, or none if each row is one.")
UNMATCHED = Kind(
    "unmatched_claims",
    "Left out {count} whose {column} is not in the sales: {rows}. "
    "If those units are among the ones sold, the product fails more often than the data says.",
)
UNKNOWN_PRODUCT = Kind("unmatched_claims", UNMATCHED.text + " Correct the name, or add its sales.")
OF_NO_PRODUCT = Kind(
    "unmatched_claims",
    "No product's sales match {count} of claims, which count only where all products are read as one: {rows}.",
)
AFTER_AS_OF = Kind("after_as_of", "Left out the {what} after the last day of the records{day}: {rows}.")
RECORDS_END_EARLY = Kind(
    "records_end_early",
    "The last {what} is of {last}, but the records were read as running to {as_of}, with no claim in between. "
    "If they end sooner, correct {@as_of}, or the product looks better than it is.",
)

# A claim's details.
LINES_OF_A_CLAIM = _note("Read {count} as copies or further lines of a claim with the same {column}: {rows}.")
MAYBE_LINES_OF_A_CLAIM = _doubt(LINES_OF_A_CLAIM.text + " If each row is a claim, give {@returns_column=none}.")
QUANTITY_OF_PARTS = _doubt(
    "{column} was left out, as the number of each {part}. If it counts the units that failed, give it as {option}."
)
MORE_CLAIMS_THAN_UNITS = _doubt(
    "A period's claims outnumber its units, and were read as repeated repairs: {rows}. Check that no sales are missing."
)
BOOKED_EARLY = _doubt("Left out the dates in {column} that are before the claim's failure: {rows}. Correct them.")
CREDIT_NOTES = _note("Read the costs below 0 as credit notes, which lower the cost and are no claims: {rows}.")
NO_COST = _note("The mean cost leaves out the claims that have none: {rows}.")
RIVAL_COSTS = _doubt("{column} was read as the cost of a claim, but {rivals} may be. Give {option} to say which.")
COSTS_BELOW_0 = _doubt("Most of {column} is below 0, so those were read as costs, and the rest as credit notes.")
COSTS_LEFT_OUT = _doubt("The costs of the claims are left out. {question}")
CREDITS_EXCEED = _doubt("The mean cost of a claim is left out, since the credit notes exceed the costs. Check them.")
SEVERAL_CURRENCIES = _doubt(
    "The mean cost of a claim is left out, since the costs are in {currencies}. Convert them to one currency."
)
REJECTED_COUNTED = _note("Counted every claim, whatever {column} says of it.")
REJECTED_LEFT_OUT = _note("Left out {count} of rejected claims, with their costs: {rows}.")
DO_REJECTED_COUNT = _question(
    "{column} calls some claims {values}. Give {@rejected_claims}: count them, or omit them with their costs."
)

# Cohorts.
CHART = _note(
    "Read a shipments-and-returns chart: {first} to {last} as the returns, where a blank is 0. Ages are in {unit}."
)
COHORT_TABLE = _note("Read a table of cohorts. Ages are in {unit}, and a cohort's first period is {start}.")
STAIRCASE = _note("Each row's returns start {start}, and its age is counted from there.")
LEFT_ALIGNED = _note("Read each row's first cell as its first period.")
NO_FIRST_COLUMN = _note("The chart has no column for the first period of shipment, so it was read as no returns.")
EMPTY_ROWS = _note("Left out the rows with no shipments and no returns: {rows}.")
PERIODS_WITHOUT_ROWS = _note("A period that has no row was read as one with no claims.")
RUNNING_TOTALS = _note("The returns are running totals, so each period's own were found by subtraction.")
MAYBE_RUNNING_TOTALS = _note(
    "No cohort's returns ever fall, as with running totals, but they were read as each period's own. "
    "If they are running totals, put the title Cumulative above the table."
)
SURELY_RUNNING_TOTALS = _doubt(MAYBE_RUNNING_TOTALS.text)
FOLLOWED_TO_LAST_ROW = _doubt(
    "Each cohort was read as followed until its last row. If one was for longer, add rows of 0."
)
COHORTS_EXTENDED = _doubt(
    "Some cohorts in {column} stop before the others, and were read as having no claims since. "
    "If they were not followed so long, add a row with 0 claims to any cohort, and none is extended."
)
COHORTS_STOP_EARLY = Kind(
    "records_end_early",
    "Some cohorts' figures stop after {periods} periods, before {day}. If their cover ran longer, add the later "
    "claims, or what is owed looks smaller than it is.",
)
MAYBE_A_PERIOD = _doubt("{column} was left out. If it has a period's claims, head it like the other periods.")
WHICH_CLAIMS = _question("{units} seems to be the size of each {cohort}. Give {@returns_column}.")
EMPTY_LAST_COLUMN = _question(
    "The last column is empty: either nothing came back, or it is still to come. Give {@as_of}."
)
OUTSIDE_CHART = _question("{@as_of} is outside the chart, which runs to {last}. Give a day within it.")
_LIVED = "Give {@as_of} if the periods are dated, or empty the cells of periods that a cohort has not lived through."
SILENT_PERIODS = _question("No claim is in the last {periods} of the periods, which may be still to come. " + _LIVED)
ZEROS_IN_CORNER = _question("The zeros at the lower right of the chart may be periods still to come. " + _LIVED)

# Products, and the whole.
READ = _note("Read {units}: {failed:,} failed, {others:,} not.")
READ_LEDGER = _note("Read {units} and {claims}.")
ONE_PRODUCT = _note("Kept the product {name}, and left out {others}.")
NO_FAMILY = _note("Left out {column}, since it puts one product in several families.")
COVER_WITHOUT_UNIT = _note("Left out {column}, since it does not say whether the warranty is in months or years.")
PRODUCTS_POOLED = Kind(
    "products_pooled", "The file's {count:,} products were read as one: {names}.<< Give {@product} to read one.>>"
)
PRODUCTS_IN_ONE_TABLE = Kind(
    "products_pooled",
    "The {table} name several products in {column}, but the {other} do not, so all were read as one. "
    "To tell them apart, add the product to the {other}.",
)
PRODUCTS_REFUSED = Kind("products_refused", "Left out {count} whose rows could not be read: {names}.")

# A price list.
NO_PLAIN_COLUMN = _question(
    "No column is plainly {what}. Add one headed {header}, or give {option}. The columns are {columns}."
)
