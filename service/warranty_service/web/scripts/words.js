// The page's names for the service's codes. The service's own sentences are shown as they come.

import { length } from "./numbers.js";

/** An error's or a warning's words for people. @param {{plain?: string, detail?: string, message?: string}} said */
export const plain = (said) => said.plain ?? said.detail ?? said.message ?? "";

/** A code as a few words. @param {string} code */
export const spelledOut = (code) => code.charAt(0).toUpperCase() + code.slice(1).replaceAll("_", " ");

/** @param {{w1?: number, w2?: number}} offer @param {string} unit */
export function offerIn({ w1 = 0, w2 = 0 }, unit) {
  const end = `${length(w2)} ${unit}`.trim();
  if (!w2) return "No warranty";
  if (w1 === w2) return `Free for ${end}`;
  return w1 ? `Free for ${length(w1)}, then pro-rata to ${end}` : `Pro-rata for ${end}`;
}

/** @param {string} title @param {string | undefined} unit */
export const inUnit = (title, unit) => (unit ? `${title} (${unit})` : title);

export const CHECK_INPUTS = "Check the inputs";

/** What a column can hold. The option ROLE_column gives it that role. @type {Record<string, string>} */
export const ROLES = {
  time: "Age",
  upper: "Age, at most",
  suspension: "Last seen working",
  entry: "First watched",
  start: "Sold or shipped",
  end: "Failed or last seen",
  status: "Failed or not",
  count: "Units",
  serial: "Serial number",
  product: "Product",
  family: "Family",
  built: "Built",
  cover: "Warranty",
  claim_serial: "Serial number",
  claim_product: "Product",
  claim_built: "Built",
  claim_start: "Date of sale",
  claim_date: "Date of claim",
  claim_age: "Age in days",
  claim_status: "Claim's status",
  returns: "Claims",
  booked: "Date booked",
  cost: "Cost",
  currency: "Currency",
  mode: "Failure mode",
  ignored: "Not used",
};

/** The reader's other options: a name, the question that it answers, and the names of its values.
 * @type {Record<string, {label: string, question?: string, choices?: Record<string, string>}>} */
export const OPTIONS = {
  all_failed: { label: "Every unit is listed", question: "Does the file list every unit?", choices: { true: "Yes" } },
  as_of: { label: "Last day of the records", question: "Up to which day do the records run?" },
  claims_sheet: { label: "Sheet of claims", question: "Which sheet has the claims?" },
  date_order: {
    label: "Order of dates",
    question: "Does the day or the month come first?",
    choices: { dmy: "The day: 31/12/2025", mdy: "The month: 12/31/2025" },
  },
  decimal: {
    label: "Decimal mark",
    question: "Which is the decimal mark?",
    choices: { point: "A point: 1.5", comma: "A comma: 1,5" },
  },
  failed_by_value: {
    label: "Status that means found failed",
    question: "Which status means that it had failed earlier?",
  },
  failed_value: { label: "Status that means failed", question: "Which status means that a unit failed?" },
  rejected_claims: {
    label: "Rejected claims",
    question: "Do the rejected claims count?",
    choices: { count: "Count them", omit: "Leave them out" },
  },
  sales_file: {
    label: "File of sales",
    question: "Which file has the sales?",
    choices: { first: "The first", second: "The second" },
  },
  sheet: { label: "Sheet", question: "Which sheet should be read?" },
};

/** @param {string} option */
export function optionNamed(option) {
  const role = option.replace(/_column$/, "");
  if (role === option) return OPTIONS[option] ?? { label: spelledOut(option) };
  const name = ROLES[role] ?? spelledOut(role);
  return { label: `Column for “${name}”`, question: `Which column holds “${name}”?` };
}

/** @param {string} option @param {string} value */
export const choiceNamed = (option, value) =>
  OPTIONS[option]?.choices?.[value] ?? (value === "none" ? "None of these" : value);

/** The kinds of warranty. */
export const FORMS = { combined: "Free, then pro-rata", free: "Free only", pro_rata: "Pro-rata only" };

export const STATUSES = {
  queued: "Waiting",
  running: "Running",
  succeeded: "Done",
  failed: "No answer",
  cancelled: "Cancelled",
};

/** Each kind of job: its name in the address, and for people. */
export const KINDS = {
  closes: { view: "close", noun: "close", title: "Closes" },
  studies: { view: "study", noun: "study", title: "Studies of one product" },
  batches: { view: "batch", noun: "catalogue", title: "Catalogues" },
};
