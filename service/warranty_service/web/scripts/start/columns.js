// The first rows of each table, under the role that each column was given.

/** @import { Answer } from "./questions.js" */
import { el, table } from "../dom.js";
import { select } from "../fields.js";
import { ROLES } from "../words.js";

/** @typedef {Api<"FileColumn">} Column @typedef {Column["role"]} Role */

/** @type {Role[]} */
const OF_ANY_UNIT = ["status", "count", "entry", "serial", "product", "cost"];
/** @type {Record<string, Role[]>} */
const ROLES_IN = {
  ages: ["time", "upper", ...OF_ANY_UNIT],
  bounds: ["time", "upper", ...OF_ANY_UNIT],
  split: ["time", "suspension", "product"],
  dates: ["start", "end", "suspension", ...OF_ANY_UNIT],
  chart: ["start", "count", "product"],
  cohort_table: ["start", "time", "end", "count", "returns", "product"],
  units_and_claims: ["serial", "start", "count", "suspension", "product"],
  sales_and_claims: ["start", "count", "serial", "product"],
  claims: ["claim_serial", "claim_start", "claim_date", "claim_age", "claim_product", "returns", "cost"],
};
const MOST_COLUMNS = 60;

/** The options are those of the last attempt, which may have been refused, and then differ from the reading.
 * @param {Api<"LifeDataFile">} reading @param {Record<string, string>} options @param {Answer} answer */
export function previewOf({ columns = [], layout = "ages" }, options, answer) {
  const [own, claims] = ["file", "claims"].map((name) => columns.filter((column) => column.table === name));
  /** @param {string} title @param {Column[]} shown @param {Role[]} roles */
  const preview = (title, shown, roles = []) => {
    const first = shown.slice(0, MOST_COLUMNS);
    const heads = first.map((column) => head(column, roles, options, answer));
    const rows = (first[0]?.first_cells ?? []).map((_, row) => {
      const cells = first.map(({ role, first_cells }) => el("td", { class: role }, first_cells[row]));
      return el("tr", {}, cells);
    });
    return shown.length > 0 && [el("h3", {}, title), table(title, "preview", heads, rows)];
  };
  return [
    preview(claims.length ? "The first sales" : "The first rows", own, ROLES_IN[layout]),
    preview("The first claims", claims, ROLES_IN.claims),
  ];
}

/** @param {Column} column @param {Role[]} roles @param {Record<string, string>} options @param {Answer} answer */
function head(column, roles, options, answer) {
  const name = column.name || `Column ${column.letter}`;
  const th = (/** @type {Child} */ role) => el("th", { scope: "col", class: column.role }, el("bdi", {}, name), role);
  // A chart's returns are many columns, which no option names.
  if (column.role !== "ignored" && !roles.includes(column.role)) {
    return th(el("span", { class: "role" }, ROLES[column.role]));
  }
  const given = roles.find((role) => [column.letter, column.name].includes(options[`${role}_column`]));
  const now = given ?? (`${column.role}_column` in options ? "ignored" : column.role);
  const choice = select(
    Object.fromEntries([...roles, "ignored"].map((role) => [role, ROLES[/** @type {Role} */ (role)]])),
    now,
  );
  choice.id = `role-${column.table}-${column.letter}`;
  choice.ariaLabel = `What ${name} holds`;
  choice.addEventListener("change", () => {
    if (choice.value === "ignored") answer({ [`${now}_column`]: "none" });
    else answer({ [`${now}_column`]: undefined, [`${choice.value}_column`]: column.letter });
  });
  return th(choice);
}
