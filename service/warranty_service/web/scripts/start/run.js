// From the draft to a posted study, close or catalogue.

/** @import { Work } from "../work.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Read } from "./reading.js" */
import { go } from "../address.js";
import { create, fetchJson, Problem, refusal } from "../api.js";
import { button, el, note, points } from "../dom.js";
import { number } from "../numbers.js";
import { KINDS, plain } from "../words.js";
import { act } from "../work.js";
import { CLOSE, draft, EACH, keepAsRun } from "./draft.js";
import { readFigures, refuseFigures, showNote } from "./figures.js";
import { contentsOf } from "./files.js";
import { statementOf } from "./previous.js";

/** @typedef {{kind: Kind, request: object, warnings?: Api<"FileWarning">[]}} Drafted */
/** @typedef {(body: Record<string, any>, given: Draft, work: Work) => Promise<Drafted>} Drafter */

const MOST_DOUBTS = 10;

/** Where no name is given, the files tell one piece of work from another. @param {Draft} given */
const nameFor = ({ files }) => files.map(({ name }) => name.slice(0, 80).toWellFormed()).join(" and ");

/** @type {Drafter} */
async function draftStudy(body, given, { signal }) {
  /** @type {Api<"Draft">} */
  const { request, warnings } = await fetchJson("v1/requests", { body, signal });
  return { kind: "studies", request: { ...request, name: request.name ?? nameFor(given) }, warnings };
}

/** @type {Drafter} */
async function draftClose(body, given, work) {
  const { files, prices, previous, skipsTrackRecord } = given;
  const contents = contentsOf(body.reading.sales_file);
  const data = files.map(({ key: _, ...source }, at) => ({ ...source, holds: contents[at]?.toLowerCase() }));
  const terms = {
    name: `Close at ${body.reading.as_of}, from ${nameFor(given)}`,
    sources: [...data, prices?.source, previous?.source].filter(Boolean),
    track_record: !skipsTrackRecord,
    previous: await statementOf(previous, work),
  };
  const reading = { ...body.reading, data: undefined };
  return {
    kind: "closes",
    ...(await fetchJson("v1/requests/close", { body: { ...terms, ...body, reading }, signal: work.signal })),
  };
}

/** @type {Drafter} */
async function draftCatalogue({ name, ...body }, given, { signal }) {
  /** @type {Api<"CatalogueDraft">} */
  const { studies, refused, warnings } = await fetchJson("v1/requests/catalogue", { body, signal });
  const causes = refused.slice(0, MOST_DOUBTS).map((row) => ({ pointer: "", detail: `${row.name}: ${row.error}` }));
  if (!studies.length) throw new Problem(422, "invalid_request", "No product can be priced yet.", causes);
  return { kind: "batches", request: { name: name ?? nameFor(given), studies, refused }, warnings };
}

/** @param {() => Read | undefined} current @param {string} [heeded] The doubts that were shown, and answered with yes. */
export function run(current, heeded) {
  act("Preparing…", async (work) => {
    const read = current();
    const figures = read && readFigures(read);
    if (!read || !figures) return;
    const given = structuredClone(draft);
    const drafter = read.subject === CLOSE ? draftClose : read.subject === EACH ? draftCatalogue : draftStudy;
    try {
      const { kind, request, warnings = [] } = await drafter({ ...figures, reading: read.reading }, given, work);
      if (draft.editedAt !== given.editedAt)
        return showNote(note("asks", "Something was changed meanwhile. Press the button again."));
      const doubts = warnings.map(plain);
      if (doubts.length && doubts.join() !== heeded) return askIfRight(doubts, () => run(current, doubts.join()));
      await create(kind, request, work.signal, async (id) => {
        await keepAsRun(given, id);
        go({ [KINDS[kind].view]: id });
      });
    } catch (error) {
      refuseFigures(refusal(error));
    }
  });
}

/** @param {string[]} doubts @param {() => void} goOn */
function askIfRight(doubts, goOn) {
  const rest = doubts.slice(MOST_DOUBTS);
  const more = rest.length > 0 && el("details", {}, el("summary", {}, `${number(rest.length)} more`), points(rest));
  const actions = el("div", { class: "actions" }, button("Yes, go on", goOn), "If not, mend the figures above.");
  showNote(note("warns", "Is this right?", points(doubts.slice(0, MOST_DOUBTS)), more, actions));
}
