// A study that has succeeded, while it is on the page. It keeps the screen in step with the address.

import { address } from "../address.js";
import { fetchJson, Problem, pathOf } from "../api.js";
import { button, byId, el, fill, note, paragraph } from "../dom.js";
import { showLengths } from "../plots/lengths.js";
import { showLife } from "../plots/life.js";
import { plain } from "../words.js";
import { clearTrouble, showTrouble, viewSignal } from "../work.js";
import { isVaried, requestFor, TERMS } from "./changes.js";
import { Levers } from "./levers.js";
import { showSections } from "./sections.js";

const WORK = "What if";

export class OpenStudy {
  #signal = viewSignal();
  /** The address that the screen answers, and its request. @type {{asked: string, request: Api<"StudyRequest">}} */
  #shown;
  /** @type {Promise<void> | undefined} */
  #running;

  /** @param {string} id @param {Api<"StudyRequest">} request @param {Api<"LifeCurve">} curve
   * @param {Api<"Summary">} own Under the study's own terms. */
  constructor(id, request, curve, own) {
    this.id = id;
    this.request = request;
    this.curve = curve;
    this.levers = new Levers(request, own, () => this.follow());
    this.#draw(request, own, []);
    this.#shown = { asked: String(address()), request };
    this.#mark();
    if (this.isChanged) this.#shown.asked = "";
  }

  /** Whether the address asks for more than the stored study gives. */
  get isChanged() {
    return [...TERMS, "w1", "w2", "quote"].some((name) => address().has(name));
  }

  /** The request behind the screen, once that answers the address. It throws for as long as it cannot. */
  async settled() {
    this.#running ??= this.#catchUp().finally(() => {
      this.#running = undefined;
    });
    await this.#running;
    return this.#shown.request;
  }

  async follow() {
    try {
      await this.settled();
    } catch (error) {
      const isMarked = error instanceof Problem && error.status === 422;
      if (!isMarked && !this.#signal.aborted) showTrouble(WORK, error, () => this.follow());
    }
  }

  reset() {
    this.levers.set(Object.fromEntries(TERMS.map((name) => [name, ""])));
  }

  /** One call is out at a time, so answers come in order, and a dragged slider never queues up work. */
  async #catchUp() {
    byId("study").setAttribute("aria-busy", "true");
    while (this.#shown.asked !== String(address())) {
      const [asked, changes] = [address(), this.levers.changes];
      try {
        const request = requestFor(this.request, asked);
        const body = { economics: request.economics, policy: request.policy, offer: request.quotes?.[0] };
        const call = { body, signal: this.#signal, isQuick: true };
        this.#draw(request, await fetchJson(`${pathOf("studies", this.id)}/summary`, call), changes);
        this.#shown = { asked: String(asked), request };
      } catch (error) {
        this.#signal.throwIfAborted();
        if (String(asked) !== String(address())) continue;
        this.#mark(error);
        throw error;
      }
    }
    this.#mark();
  }

  /** Says whether the figures on the screen are those that were asked for. @param {unknown} [error] Why not. */
  #mark(error) {
    const problem = error instanceof Problem && error.status === 422 ? error : undefined;
    const cause = problem ? plain(problem.errors[0] ?? problem) : "The service has not answered yet.";
    byId("study").removeAttribute("aria-busy");
    byId("study").classList.toggle("is-stale", Boolean(error));
    this.levers.refuse(problem);
    const isAtField = byId("study").querySelector('[aria-invalid="true"]');
    const text = paragraph(
      `${isAtField ? "Mend the figure that is marked." : cause} The page still shows the last answer.`,
    );
    fill(byId("stale"), Boolean(error) && note("refused", "This change has no answer", text));
    byId("what-if-actions").hidden = !isVaried(address());
    if (!error) clearTrouble(WORK);
  }

  /** @param {Api<"StudyRequest">} request @param {Api<"Summary">} summary @param {string[]} changes */
  #draw(request, summary, changes) {
    const quote = (w1 = "", w2 = "") =>
      this.levers.set({ w1, w2, quote: this.request.quotes?.length ? "changed" : "" });
    showSections(summary, request, changes);
    showLengths(summary, request.currency ?? "", ({ w1, w2 }) => quote(String(w1), String(w2)));
    showLife(this.curve, summary);
    const { offer } = summary;
    const clear = button("Clear", () => quote(), { class: "link" });
    fill(
      byId("offer"),
      offer && el("div", { class: "note asks" }, el("h3", {}, offer.words), paragraph(offer.text), clear),
    );
  }
}
