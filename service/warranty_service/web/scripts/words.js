// The service's messages name its parameters. Here they get the names that the page shows.

/** @type {Record<Api<"FileColumn">["role"], string>} */
export const ROLES = {
  time: "Age",
  upper: "Age, at most",
  suspension: "Last seen working",
  entry: "First watched",
  start: "Sold or shipped",
  end: "Failed or last seen",
  status: "Failed or not",
  count: "Units",
  returns: "Claims",
  serial: "Serial number",
  product: "Product",
  cost: "Cost",
  claim_serial: "Serial number",
  claim_start: "Date of sale",
  claim_date: "Date of claim",
  claim_age: "Age in days",
  claim_product: "Product",
  ignored: "Not used",
};

/** Each option that names a column, and that column in words, such as: the column for “Age”. */
export const COLUMN_OPTIONS = Object.fromEntries(
  Object.entries(ROLES).map(([role, name]) => {
    const table = role.startsWith("claim_") ? " in the claims" : "";
    return [`${role}_column`, `the column for “${name}”${table}`];
  }),
);

/** The reader's other options. @type {Record<string, string>} */
export const OPTIONS = {
  all_failed: "Every unit is listed",
  as_of: "Last day of the records",
  claims_sheet: "Sheet of claims",
  date_order: "Order of dates",
  decimal: "Decimal mark",
  failed_value: "Status that means failed",
  sheet: "Sheet",
};

/** @type {Record<string, string>} */
const NAMES = {
  ...COLUMN_OPTIONS,
  all_failed: "“Every unit is listed”",
  as_of: "the last day of the records",
  claim_cost: "the cost of a claim",
  claim_cost_column: "the column of a claim's cost",
  claims_per_failed_unit: "the cost of a claim",
  claims_sheet: "the sheet of claims",
  covered_until: "the end of cover",
  date_order: "the order of dates",
  expected_life: "the life that buyers expect",
  failed_value: "the status that means failed",
  max_length: "the longest warranty",
  max_payout_per_unit: "the highest payout",
  min_free: "the shortest free period",
  no_cover_limit: "“Failures of every age”",
  price_column: "the column of the price",
  pro_rata: "pro-rata",
  reporting_lag: "the delay in recording claims",
  sales_lag: "the wait before sale",
  sales_lift: "the rise in sales",
  standard_warranty: "today's warranty",
  today_column: "the column of today's warranty",
  time_unit: "the unit of time",
  unit_cost: "the unit cost",
  unit_cost_column: "the column of the unit cost",
  w1: "the end of the free period",
  w2: "the end of cover",
};

// What stands in quotes is the user's own text, and is matched first so that it stays as it is.
const QUOTED_OR_NAME = /(?<!\w)'.*?'(?!\w)|\b(?:(?:policy|economics|data)\.)?([a-z]+(?:_[a-z]+)+|w[12])\b(=none)?/g;

/** @param {string} message */
export function plainly(message) {
  return message.replace(QUOTED_OR_NAME, (whole, name, none, at) => {
    if (!Object.hasOwn(NAMES, name ?? "")) return whole;
    const words = none ? NAMES[name].replace("the", "no") : NAMES[name];
    return at === 0 || message.slice(0, at).endsWith(". ") ? sentence(words) : words;
  });
}

/** @param {string} text */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** The kinds of warranty. */
export const FORMS = { combined: "Free, then pro-rata", free: "Free only", pro_rata: "Pro-rata only" };

export const STATUSES = {
  queued: "Waiting",
  running: "Running",
  succeeded: "Done",
  failed: "No answer",
  cancelled: "Cancelled",
};

/** The values of options. @type {Record<string, Record<string, string>>} */
export const CHOICES = {
  date_order: { dmy: "The day: 31/12/2025", mdy: "The month: 12/31/2025" },
  decimal: { point: "A point: 1.5", comma: "A comma: 1,5" },
};
