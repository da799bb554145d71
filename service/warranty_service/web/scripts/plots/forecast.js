// The claims to expect in each coming period.

import { byId, el, fill, table } from "../dom.js";
import { length, number } from "../numbers.js";
import { showPlot } from "./plot.js";

/** The counts hold under any terms. Their cost does not, and is in the summary's sentence.
 * @param {Api<"ForecastPeriod">[]} periods @param {Api<"StudyRequest">} request */
export function showForecast(periods, request) {
  byId("forecast").hidden = !periods.length;
  if (!periods.length) return;
  const each = request.forecast?.period_length ?? request.data.period_length ?? 1;
  const unit = request.time_unit ?? "time units";
  const title = each === 1 ? `Coming ${unit}` : `Coming periods, each of ${length(each)} ${unit}`;
  showPlot(byId("forecast-plot"), {
    description: "The expected claims in each coming period, with their range",
    x: { title, domain: [0.5, periods.length + 0.5], isWhole: true },
    y: { title: "Claims", domain: [0, 1.05 * Math.max(1, ...periods.map(({ high }) => high))], isWhole: true },
    marks: [
      { shape: "band", colour: "pale", key: "95% range", points: periods.map((at) => [at.period, at.low, at.high]) },
      { shape: "line", colour: "blue", key: "Expected", points: periods.map((at) => [at.period, at.expected]) },
      {
        shape: "dots",
        colour: "blue",
        points: periods.length > 36 ? [] : periods.map((at) => [at.period, at.expected]),
      },
    ],
  });
  const heads = ["Period", "Expected", "95% range"].map((label) => el("th", { scope: "col" }, label));
  const rows = periods.map(({ period, expected, low, high }) => {
    const cells = [number(expected, 2), `${number(low)} to ${number(high)}`].map((text) => el("td", {}, text));
    return el("tr", {}, el("th", { scope: "row" }, String(period)), cells);
  });
  fill(byId("forecast-table"), table("Claims by period", "", heads, rows));
}
