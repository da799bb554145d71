// The claims to expect in each coming period, as a plot and as a table.

import { el, grid } from "../dom.js";
import { length, monthOf, number, range, whole } from "../numbers.js";
import { DAYS_IN, unitNamed } from "../typing.js";
import { showPlot } from "./plot.js";

const DAY_MS = 86_400_000;

/** @param {Omit<Api<"ForecastPeriod">, "period">[]} periods @param {string[]} names @param {string} title Of the periods.
 * @param {string} [costs] The heading for their costs, where those are to be shown. */
export function forecastOf(periods, names, title, costs) {
  /** @type {[number, number][]} */
  const points = periods.map(({ expected }, at) => [at, expected]);
  const plot = showPlot(el("figure", { id: "forecast-plot" }), {
    description: "The expected claims in each coming period, with their range",
    x: { title, domain: [-0.3, periods.length - 0.7], isWhole: true, format: (at) => names[at] },
    y: { title: "Claims", domain: [0, 1.05 * Math.max(1, ...periods.map(({ high }) => high))], isWhole: true },
    marks: [
      { shape: "band", colour: "pale", key: "95% range", points: periods.map(({ low, high }, at) => [at, low, high]) },
      { shape: "line", colour: "blue", key: "Expected", points },
      { shape: "dots", colour: "blue", points: periods.length > 36 ? [] : points },
    ],
  });
  const rows = periods.map(({ expected, low, high, cost = 0 }, at) => [
    names[at],
    number(expected, 2),
    range(whole, low, high),
    ...(costs ? [whole(cost)] : []),
  ]);
  const table = grid("Claims by period", [title, "Claims", "95% range", ...(costs ? [costs] : [])], rows);
  return [plot, el("details", {}, el("summary", {}, "As a table"), table)];
}

/** The counts hold under any terms. Their cost does not, and is in the summary's sentence.
 * @param {Api<"ForecastPeriod">[]} periods @param {Api<"StudyRequest">} request */
export function studyForecast(periods, { as_of, forecast, data, curves, time_unit: unit = "time units" }) {
  const each = forecast?.period_length ?? data.period_length ?? 1;
  const days = each * (DAYS_IN[unitNamed(unit)] ?? 0);
  const named = (/** @type {(at: number) => string} */ name, /** @type {string} */ title) =>
    forecastOf(periods, Array.from(periods.keys(), name), title);
  if (!as_of || !days) return named((at) => String(at + 1), `Coming periods, each of ${length(each)} ${unit}`);
  const [first, months] = [new Date(Date.parse(as_of) + DAY_MS), Math.round(days / DAYS_IN.months)];
  const isInMonths = Math.abs(days / DAYS_IN.months - months) < 1e-3 && (curves || first.getUTCDate() === 1);
  const month = (/** @type {number} */ at) =>
    monthOf(new Date(Date.UTC(first.getUTCFullYear(), first.getUTCMonth() + at * months)));
  if (isInMonths && months) return named(month, months === 1 ? "Month" : `${months} months from`);
  const day = (/** @type {number} */ at) => new Date(first.getTime() + at * days * DAY_MS).toISOString().slice(0, 10);
  return named(day, `${length(each)} ${unit} from`);
}
