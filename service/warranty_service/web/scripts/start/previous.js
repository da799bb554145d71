// Step 3 for a close: the earlier close to roll forward from, and whether to make the track record.

/** @import { Work } from "../work.js" */
import { fetchJson, Problem, refusal, upload } from "../api.js";
import { button, byId, el, fill } from "../dom.js";
import { Field } from "../fields.js";
import { awaited, nameOf } from "../jobs.js";
import { when } from "../numbers.js";
import { load } from "../work.js";
import { draft, edit, sourceOf } from "./draft.js";
import { fileInput, onDropIn } from "./files.js";

const FROM_FILE = "file";
const input = fileInput("previous-input", ([file]) => readStatement(file), ".xlsx,.json");
onDropIn(byId("previous"), readStatement);

/** @type {Api<"CloseSummary">[]} */
let past = [];
/** @type {Field} */
let field;

/** @param {string} balanceDate @param {AbortSignal} signal */
export async function fetchPastCloses(balanceDate, signal) {
  /** @type {Api<"CloseList">} */
  const { closes } = await fetchJson("v1/closes?page_size=200", { signal });
  const usable = closes.filter(
    ({ as_of, status }) => as_of < balanceDate && status !== "failed" && status !== "cancelled",
  );
  past = usable.sort((a, b) => b.as_of.localeCompare(a.as_of));
}

export function showPrevious() {
  const { close, source, statement } = draft.previous ?? {};
  const choices = new Map([["", "None"]]);
  if (source) choices.set(FROM_FILE, `${statement?.as_of}: ${source.name}`);
  if (close) choices.set(close, "The close that was chosen earlier");
  for (const each of past)
    choices.set(each.id, `${each.as_of}: ${nameOf("closes", each)}, run on ${when(each.created_at)}`);
  const hint = "It adds the roll-forward, and the claims that were expected against those that came.";
  field = new Field(
    "previous-close",
    { label: "Earlier close", kind: "choice", choices: [...choices], hint },
    (chosen) => edit({ previous: chosen === FROM_FILE ? { source, statement } : { close: chosen } }),
  );
  field.text = source ? FROM_FILE : (close ?? "");
  field.input.after(button("Read its workbook", () => input.click()));
  const track = new Field(
    "track-record",
    { label: "Show the track record: this close, made again at four earlier quarters", kind: "switch" },
    (text) => edit({ skipsTrackRecord: !text }),
  );
  track.text = draft.skipsTrackRecord ? "" : "yes";
  fill(byId("previous"), el("h3", {}, "Since the last close"), field.element, track.element, input);
}

/** @param {File} file */
function readStatement(file) {
  load("Reading the earlier close…", async ({ signal }) => {
    try {
      const statement = await upload("v1/statements", { file }, signal);
      edit({ previous: { statement, source: await sourceOf(file, "the earlier close") } });
      showPrevious();
    } catch (error) {
      field.refuse(refusal(error).message);
    }
  });
}

/** @param {typeof draft.previous} previous @param {Work} work @returns {Promise<Api<"Statement"> | undefined>} */
export async function statementOf(previous, work) {
  if (!previous?.close) return previous?.statement;
  /** @type {Api<"Close"> | undefined} */
  const close = await awaited("closes", previous.close, work).catch((error) => void refusal(error));
  if (close?.result) return close.result.statement;
  throw new Problem(
    422,
    "no_result",
    "The earlier close has been deleted, or has no answer. Choose another, or read its workbook.",
  );
}
