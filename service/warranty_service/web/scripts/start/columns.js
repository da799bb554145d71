// The first rows of each table, under the role that each column has. Any column can be given any role.

/** @import { Answer } from "./questions.js" */
import { el, table } from "../dom.js";
import { select } from "../fields.js";
import { ROLES } from "../words.js";

/** @typedef {Api<"FileColumn">} Column */

const ALL = Object.keys(ROLES).filter((role) => role !== "ignored");
const OF_A_CLAIM = ["returns", "booked", "cost", "currency", "mode", "claim_status"];
const OF_CLAIMS = ALL.filter((role) => role.startsWith("claim_") || OF_A_CLAIM.includes(role));
const OF_SALES = ALL.filter((role) => !OF_CLAIMS.includes(role));
const MOST_COLUMNS = 60;

/** The options are those of the last attempt, which may have been refused, and then differ from the columns.
 * @param {Column[]} columns @param {Options} options @param {Answer} answer */
export function previewOf(columns, options, answer) {
  const [own, claims] = ["file", "claims"].map((name) => columns.filter((column) => column.table === name));
  /** @param {string} title @param {Column[]} shown @param {string[]} roles */
  const preview = (title, shown, roles) => {
    const first = shown.slice(0, MOST_COLUMNS);
    const now = first.map((column) => roleOf(column, roles, options));
    // A chart's returns are many columns, which no option names.
    const isChart = now.filter((role) => role === "returns").length > 1;
    const heads = first.map((column, at) => {
      const name = column.name || `Column ${column.letter}`;
      const role =
        isChart && now[at] === "returns"
          ? el("span", { class: "role" }, ROLES.returns)
          : choice(column, name, now[at], roles, options, answer);
      return el("th", { scope: "col", class: now[at] }, el("bdi", {}, name), role);
    });
    const rows = (first[0]?.first_cells ?? []).map((_, row) =>
      el("tr", {}, ...first.map(({ first_cells }, at) => el("td", { class: now[at] }, first_cells[row]))),
    );
    return shown.length > 0 && [el("h3", {}, title), table(title, "preview", heads, rows)];
  };
  if (!claims.length) return preview("The first rows", own, [...OF_SALES, ...OF_A_CLAIM]);
  return [preview("The first sales", own, OF_SALES), preview("The first claims", claims, OF_CLAIMS)];
}

/** The roles that answers have given it. @param {Column} column @param {string[]} roles @param {Options} options */
function givenTo({ letter, name }, roles, options) {
  return roles.filter((role) => [letter, name].includes(options[`${role}_column`]));
}

/** @param {Column} column @param {string[]} roles @param {Options} options */
function roleOf(column, roles, options) {
  const read = column.used_as ?? column.role;
  return givenTo(column, roles, options)[0] ?? (`${read}_column` in options ? "ignored" : read);
}

/** @param {Column} column @param {string} name @param {string} now @param {string[]} roles
 * @param {Options} options @param {Answer} answer */
function choice(column, name, now, roles, options, answer) {
  const made = select(
    [...new Set([...roles, now, "ignored"])].map((role) => [role, ROLES[role] ?? role]),
    now,
  );
  made.id = `role-${column.table}-${column.letter}`;
  made.setAttribute("aria-label", `What ${name} holds`);
  made.addEventListener("change", () => {
    // Every earlier answer about this column, or about its values, goes with its old role.
    const changes = Object.fromEntries(givenTo(column, roles, options).map((role) => [`${role}_column`, ""]));
    if ([now, made.value].includes("status")) Object.assign(changes, { failed_value: "", failed_by_value: "" });
    answer({
      ...changes,
      ...(made.value === "ignored" ? { [`${now}_column`]: "none" } : { [`${made.value}_column`]: column.letter }),
    });
  });
  return made;
}
