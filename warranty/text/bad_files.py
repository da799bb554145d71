"""Why a file, an option or a cell is refused."""

from functools import partial

from warranty.text.findings import Kind

CELL = "bad_cell"
_cell, _option, _chart, _layout, _large, _many = (
    partial(Kind, code) for code in (CELL, "bad_option", "bad_chart", "unknown_layout", "too_large", "too_many_rows")
)

# The file.
UNSUPPORTED = Kind("unsupported_file", "This file is {kind}. Save the data as CSV or as an .xlsx workbook.")
EMPTY_FILE = Kind("empty_file", "The file is empty.")
NO_VISIBLE_SHEET = Kind("empty_file", "The workbook has no visible sheet of cells.")
NO_TABLE = Kind("no_data", "The file has no table of ages, counts or dates. It begins with {first}.")
NO_UNITS = Kind("no_data", "There are no units: no row has any, or every sale is after the last day of the records.")
_SETTING = "which is as many as the setting WARRANTY_MAX_FILE_ROWS allows"
TOO_MANY_ROWS = _many(
    "The file has over {most:,} rows, " + _SETTING + ". Have it raised, or split the file by product."
)
TOO_MANY_CELLS = _large("The file has over {most:,} cells, " + _SETTING + ". Remove the columns that are not needed.")
TOO_MUCH_DATA = _many(
    "The file gives over {most:,} rows of life data, which is as many as the setting WARRANTY_MAX_ROWS allows. "
    "Have it raised, round the ages, or use longer periods."
)
TOO_MANY_COLUMNS = _large("Row {row} has over {most:,} columns. Put each unit in a row.")
TOO_MANY_PERIODS = _large("The cohorts span over {most:,} periods. Check the ages, or use longer periods.")
TOO_MANY_PARTS = _large("The workbook has over {most:,} parts. Save the data alone.")
SHEETS_TOO_LARGE = _large(
    "The workbook spans over {most:,} cells.{reach} Delete stray cells, or save the data as CSV, which may be larger."
)
UNPACKS_TOO_LARGE = _large(
    "The workbook unpacks to over {most:,} bytes, which is as many as the setting WARRANTY_MAX_UNPACKED_BYTES allows. "
    "Save the data as CSV."
)
TOO_MANY_SHEETS = Kind("ambiguous_file", "The workbook has over {most} sheets. Give {@sheet}.")
_TOTAL = " Delete it if it is a total. If it is data, rename it or move it up."
TOTAL_IS_NO_SUM = Kind(
    "ambiguous_file", "Row {row} is labelled as a total, but is not the sum of the rows above." + _TOTAL
)
SUM_IS_NO_TOTAL = Kind(
    "ambiguous_file", "Row {row} is the sum of the rows above it, but is not labelled Total." + _TOTAL
)
OPEN_QUOTE = _cell("Row {row} has a quotation mark that is not closed, or a cell that is far too long.")
SHIFTED_ROW = _cell(
    "Row {row} has more cells than the header. Put quotation marks around any cell that holds {delimiter}, "
    "or name every column."
)

# Its shape.
CLAIMS_ALONE = Kind(
    "survivors_missing",
    "The file lists claims alone, as {columns} shows, and not the units that still work. Add the sales, as a second "
    "file or as another sheet.<<flags: Name the sales first, and the claims with {@claims}.>>"
    "<< If there are no other units, set {@all_failed}.>>",
)
_ADD_CLAIMS = (
    "Add the claims, as a second file<<flags: with {@claims},>> or as another sheet. The columns are {columns}."
)
SALES_ALONE = _layout("The file lists sales alone, and nothing that came back. " + _ADD_CLAIMS)
NO_DATES = _layout(
    "The file lacks a day of sale, or one of return. If it lists sales alone, it is half of a pair. " + _ADD_CLAIMS
)
NO_AGES = _layout(
    "The file does not look like life data: no column holds ages, or dates of sale and return. "
    "The columns are {columns}. If one has the ages, give it as {@time_column}."
)
NO_COLUMN_FOR = _layout("No column has {what}, so the file cannot be read. Add one. The columns are {columns}.")
NO_CALENDAR = _layout(
    "The file does not show when its units were sold and came back. Give sales and claims with their dates, or a "
    "chart of weeks, months, quarters or years. If its periods have no year, give {@as_of}."
)
UNJOINABLE = _layout(
    "Each claim needs its date or its age with a unit, and either a serial number in the sales or its date of "
    "sale. Add what is missing, or give {@claim_date_column}, {@claim_serial_column} or {@claim_start_column}. "
    "The sales have {sales}. The claims have {claims}."
)
LIFE_TABLE = _layout(
    "{failed} seems to be how many of the {units} failed. Add a column that names each row's cohort, or give failures "
    "and survivors rows of their own, under the headers time, status and count."
)
LOG_OF_READINGS = _layout(
    "Each {column} has a row for every step of {time}, as in a log of readings. Keep each unit's last row, and add a "
    "status if some did not fail. If each row is a life, give {@serial_column=none}."
)
RIGHT_TRUNCATED = _layout(
    "{column} says that the file has only the units that failed by some age. That does not show how many did not. "
    "Add those as survivors, and remove the column."
)
THOUSANDS = _layout("{column} seems to count thousands. Multiply it out, or give it as {@count_column} if it does not.")
RUNNING_SALES = _layout(
    "{column} seems to be a running total. Give each period's own sales, or give it as {@count_column} if it has those."
)
NO_AGE_OF_COHORTS = _layout(
    "The table gives {returns} for each {cohort}, but not how old the units were. "
    "Add a column of the age, or of the period of the claims, with a row for each."
)
ONE_ROW_A_COHORT = _layout(
    "Each cohort has one row, so {column} seems to be all its claims so far, which does not say when they came. "
    "Give each period a row."
)
NO_SHIPMENTS = _chart("The chart has no column of the units shipped in each period. Add one.")
MIXED_PERIODS = _chart("The periods do not fit one calendar. Write them all alike, such as 2025-01.")
PERIOD_MISSING = _chart(
    "The chart's column {later} does not follow {earlier} by one period. "
    "Give every period a column, in order, even one with no returns."
)
FIRST_PERIODS_MISSING = _chart(
    "The chart's columns do not begin with the first period, and its rows' labels do not place them. "
    "Number the columns from 1, or label rows and columns by month."
)
RETURNS_BEGIN_LATE = _chart(
    "The chart's returns begin {periods} periods after its first sale. Check the labels, or add the missing columns."
)
CUMULATIVE_FALLS = _chart("The chart is headed as cumulative, but some of its rows fall. Correct the one or the other.")
PERIODS_OR_AGES = Kind(
    "ambiguous_file",
    "The chart's columns may be calendar periods or ages. Write 0 for a period with no returns, "
    "and leave empty only the cells of periods that a row has not lived through.",
)

# The options.
NO_BEARING = _option("{option} has no bearing on this file. Remove it.")
NO_SUCH_COLUMN = _option("{option} must name one column of its own, and {name} does not. The columns are {columns}.")
NOT_AMONG = _option("There is no {thing} {name}. The {thing}s are {names}.")
NO_SUCH_STATUS = _option("{option} is {value}, which is not in column {column}. It holds {values}.")
OTHER_LAYOUT = _option("The file lacks the columns of {layout}. Name them, or remove {@layout}.")
DAY_AS_STATUS = _option("Beside {column}, several columns may be the status. Give it as {@end_column}, and name one.")
ENTRY_WITHOUT_UNIT = _option("Beside dates, {column} must be a date, or have its unit in its header: Entry age (days).")
NOT_ALL_FAILED = _option("{survivors:,} of the file's units did not fail. Remove {@all_failed}.")
NO_UNIT = _option(
    "The file does not show its ages' unit. Put it in their header, as in Age (days), or remove {@time_unit}."
)
NO_CONVERSION = _option("The ages are in {unit}, which do not convert to {wanted}. Change {@time_unit}, or remove it.")
REQUEST_IN_OTHER_UNIT = _option(
    "The file's ages are in {unit}, which do not convert to the request's {wanted}. "
    "Give the request's times in {unit}, or use a column of {wanted}."
)
NO_PRODUCT_COLUMN = _option("No column names the product. Give {@product_column}, or read the file as one product.")
CLAIMS_WITHOUT_PRODUCT = _option(
    "The claims do not say which product each is for. Add the product to them, or give {@claim_product_column}."
)
TOO_MANY_PRODUCTS = _option("The file has over {most:,} products. Check {@product_column}, or split the file.")

# A cell. Each stands after its place.
AT = _cell("{place}: {problem}")
IN_ALL = _cell("There are {cells:,} bad cells in all.")
EMPTY = _cell("the cell is empty. Fill it in, or delete the row.")
NO_NUMBER = _cell("{cell} is not a number.")
OTHER_MARK = _cell("{cell} is not a number with a decimal {mark}, as the file is read.")
BELOW_0 = _cell("{cell} is below 0.")
NO_AGE = _cell("{cell} is outside the range of an age.")
NO_COUNT = _cell("{cell} is not a whole number of units, up to a million million.")
OTHER_UNIT = _cell("{cell} is not in the unit of the rest of the column.")
UNIT_CHANGES = _cell("the unit is not that of the first row. Convert the ages to one.")
NO_DATE = _cell("{cell} is not a date. Write it as 2025-01-31.")
NO_PERIOD = _cell("{cell} is not a date or a period. Write it as 2025-01-31 or 2025-01.")
OTHER_ORDER = _cell("{cell} is not a date with the {order}, as the file is read.")
LONGER_PERIOD = _cell("{cell} is not within one of the {unit} that the other rows go by.")
HALF_CONVERTED = _cell(
    "only the dates that could have day and month swapped are date cells, and the rest are text. "
    "The spreadsheet has probably swapped them. Import the dates again, or send the original CSV."
)
NO_STATUS = _cell("{cell} is not a known status. Write failed or suspended, or give {@failed_value}.")
DEAD_ON_ARRIVAL = _cell(
    "a failure needs an age above 0. For a unit that was dead on arrival, give the age by which it was found, "
    "with the status left."
)
NO_BOUNDS = _cell("both bounds are empty.")
BOUNDS_REVERSED = _cell("the upper bound is below the lower. Leave it empty for a survivor.")
SURVIVOR_WITH_BOUNDS = _cell("a survivor has one age, but the bounds differ. Leave the upper one empty.")
LEFT_WITH_BOUNDS = _cell("the status says left-censored, but the lower bound is above 0.")
INTERVAL_WITHOUT_BOUNDS = _cell("an interval needs two different ages, in columns named lower and upper.")
STAND_IN_BOUND = _cell("{cell} seems to stand for no upper bound. Leave the cell empty for a survivor.")
NO_AGE_IN_ROW = _cell("the row has no age, here or in {other}.")
TWO_AGES_IN_ROW = _cell("the row also has an age in {other}. Keep the one that holds.")
ENTERED_LATER = _cell("the unit came under watch at {cell}, after it was last known to work.")
ENTRY_IN_OTHER_UNIT = _cell("the ages of entry are in {own}, and the ages in {unit}. Convert them to one.")
STATUS_CONTRADICTS = _cell(
    "the unit came back, but {status} says that it did not fail. Give {@status_column}, or none."
)
FAILED_WITHOUT_DAY = _cell("the status says that the unit failed, but not when.")
BEFORE_START = _cell("{cell} is before the unit's start, {start}.")
BEFORE_SALE = _cell("the claim is before its unit's sale, {sold}. Correct the date, or delete the row.")
BEFORE_ENTRY = _cell("the claim is before its unit's records begin. Correct the date, or delete the row.")
ENDS_BEFORE_BEGINNING = _cell("the unit's record ends before it begins.")
NEVER_SOLD = _cell("the sales have no product {cell}. Correct the name, or add its sales.")
SOLD_TWICE = _cell("{cell} is sold twice, here and in row {other}. Keep the row that holds.")
SOLD_AS_TWO_PRODUCTS = _cell("{cell} is sold twice, as two products. Keep the row that holds.")
CLAIMS_OUTNUMBER = _cell("with this one, the claims outnumber the {units:,} units that they can be for.")
RETURNS_OUTNUMBER = _cell("the cohort's {returns:,} returns outnumber its {cell} units.")
RETURNS_WITHOUT_UNITS = _cell("the row has returns, but not the number of units shipped.")
ROW_WITHOUT_PERIOD = _cell("Row {row} has returns, but no period. Label it.")
BEFORE_FIRST_PERIOD = _cell(
    "the returns are before the row's first period. Check the cell, or add the missing columns."
)
NO_RETURNS_FIGURE = _cell("{cell} is not a number. Write 0 for no returns.")
NO_WHOLE_PERIODS = _cell("{cell} is not a whole number of periods.")
BEFORE_COHORT = _cell("{cell} is before the cohort's own period.")
TOO_OLD_A_COHORT = _cell("the cohort would have over {most:,} periods.")
OTHER_SIZE = _cell("the cohort has another number of units in row {other}. Give the same in each of its rows.")
PERIOD_TWICE = _cell(
    "the cohort {cohort} has this in row {other} too. Add up the two, or give the column that tells them apart as "
    "{@product_column}."
)

# A price list.
TOO_MANY_PRICES = _many("The price list has over {most:,} rows. Keep only the products that are in the sales.")
NO_PRICES = Kind("no_data", "The file has no row of prices that names a product. Add one below the header.")
NO_AMOUNT = _cell("{cell} is not a number of 0 or more.")
TWO_CURRENCIES = _cell("Row {row} has amounts in {currencies}. Give them in one currency.")
