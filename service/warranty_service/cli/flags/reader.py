"""The flags that say how to read a data file, for every command that reads one."""

from warranty_service.cli.flags.table import Flag

_READING = "How to read the data file"
_COLUMNS = "Which column is which, by header, letter or number; or none"
READER_FLAGS: dict[str, Flag] = {
    "as_of": (_READING, "YYYY-MM-DD", "The last day that the records cover."),
    "product": (_READING, "NAME", "The one product to read."),
    "time_unit": (_READING, "UNIT", "Convert the ages to this, such as months."),
    "all_failed": (_READING, None, "The file lists every unit, though all failed."),
    "failed_value": (_READING, "STATUS", "The status that means a failure, such as 1."),
    "failed_by_value": (_READING, "STATUS", "The status that means found failed by that age."),
    "rejected_claims": (_READING, "count|omit", "Whether claims that were rejected count."),
    "sales_file": (_READING, "first|second", "Which of the two files has the sales."),
    "sheet": (_READING, "NAME", "The workbook's sheet, by name or number from 1."),
    "claims_sheet": (_READING, "NAME", "The sheet of claims."),
    "decimal": (_READING, "point|comma", "The decimal mark."),
    "date_order": (_READING, "dmy|mdy", "With dmy, 01/02/2025 is 1 February."),
    "layout": (_READING, "NAME", "The shape to read the file as, such as bounds."),
} | {
    f"{role}_column": (_COLUMNS, "COLUMN", description)
    for role, description in {
        "time": "The ages, or the day that service began.",
        "status": "Tells failures from survivors.",
        "count": "The number of units in a row.",
        "upper": "The ages' upper bounds.",
        "suspension": "The survivors' own ages or last days.",
        "entry": "The age at which a unit came under watch.",
        "start": "The day or period of sale.",
        "end": "The day of failure, or the last day seen.",
        "returns": "The number of claims in a row.",
        "serial": "The unit's serial number.",
        "product": "The product, model or SKU.",
        "cost": "A claim's cost.",
        "claim_serial": "In the claims: the serial number.",
        "claim_start": "In the claims: the day or period of sale.",
        "claim_date": "In the claims: the claim's day or period.",
        "claim_age": "In the claims: the unit's age, in place of a date.",
        "claim_product": "In the claims: the product.",
        "claim_built": "In the claims: the day or period of build.",
        "claim_status": "What became of a claim, such as rejected.",
        "booked": "The day or period in which a claim was booked.",
        "mode": "What broke, such as a failure code.",
        "currency": "The currency of a claim's cost.",
        "built": "The day or period of build.",
        "family": "The product's family.",
        "cover": "The warranty: its length, or its last day.",
    }.items()
}
