// A study that has succeeded, while it is on the page: what is asked of it, and what is shown.

/** @import { Asked, Changes } from "./changes.js" */
import { fetchJson, Problem, pathOf } from "../api.js";
import { byId, el, fill } from "../dom.js";
import { showLengths } from "../plots/lengths.js";
import { showLife } from "../plots/life.js";
import { plainly } from "../words.js";
import { clearTrouble, showTrouble } from "../work.js";
import { linkTo, variedTerms } from "./changes.js";
import { follower } from "./follower.js";
import { showLevers } from "./levers.js";
import { fillOffer, showOffer } from "./offer.js";
import { showSections } from "./sections.js";

// Safari throws if the address is rewritten a hundred times in half a minute.
const LINK_DELAY_MS = 350;

export class OpenStudy {
  /** @type {Asked} */
  asked = { changes: {} };
  /** The last question that had an answer. Downloads and the link follow this one. @type {Asked} */
  shown = this.asked;
  #left = new AbortController();
  #linkTimer = 0;
  #caughtUp = Promise.resolve();
  #follow = follower(
    (/** @type {Asked} */ asked) => this.#answer(asked),
    (isBusy) => this.#left.signal.aborted || byId("study").setAttribute("aria-busy", String(isBusy)),
  );

  /** @param {string} id @param {Api<"StudyRequest">} request @param {Api<"LifeCurve">} curve
   * @param {Api<"Summary">} own Under the study's own terms. */
  constructor(id, request, curve, own) {
    this.id = id;
    this.request = request;
    this.curve = curve;
    this.own = own;
    this.#showControls(this.asked);
    this.#show(this.asked, own);
  }

  get isVaried() {
    return Object.keys(this.shown.changes).length > 0;
  }

  /** The request of a study that would give what is shown, once the last move has its answer. */
  async shownRequest() {
    await this.#caughtUp;
    return { ...this.request, ...variedTerms(this.request, this.shown.changes) };
  }

  /** Puts every control where the question has it. @param {Asked} asked */
  restore(asked) {
    this.#showControls(asked);
    return this.#ask(asked);
  }

  /** @param {Api<"Offer"> | undefined} offer */
  pick(offer) {
    fillOffer(offer);
    this.#ask({ ...this.asked, offer });
  }

  writeLink() {
    clearTimeout(this.#linkTimer);
    history.replaceState(null, "", linkTo(this.id, this.shown));
  }

  leave() {
    this.#left.abort();
    clearTimeout(this.#linkTimer);
    byId("study").removeAttribute("aria-busy");
  }

  /** @param {Asked} asked */
  #showControls({ changes, offer }) {
    const move = (/** @type {Changes} */ moved) =>
      this.#ask({ ...this.asked, changes: { ...this.asked.changes, ...moved } });
    showLevers(this.request, this.own, changes, move);
    fillOffer(offer);
  }

  /** @param {Asked} asked */
  #ask(asked) {
    this.asked = asked;
    this.#caughtUp = this.#follow(asked);
    return this.#caughtUp;
  }

  /** @param {Asked} asked */
  async #answer(asked) {
    const { signal } = this.#left;
    try {
      const body = { ...variedTerms(this.request, asked.changes), offer: asked.offer };
      this.#show(asked, await fetchJson(`${pathOf("studies", this.id)}/summary`, { body, signal, isQuick: true }));
      clearTrouble();
      clearTimeout(this.#linkTimer);
      this.#linkTimer = setTimeout(() => this.writeLink(), LINK_DELAY_MS);
    } catch (error) {
      if (!signal.aborted && asked === this.asked) this.#fail(error);
    }
  }

  /** @param {unknown} error */
  #fail(error) {
    const isRefused = error instanceof Problem && error.status === 422;
    if (!isRefused) showTrouble(error, () => this.#ask(this.asked));
    const [first] = isRefused ? error.errors : [];
    const cause = first?.pointer.endsWith("/lift")
      ? "Sales rise with the length, but less than in proportion. Keep within the slider's range."
      : isRefused && plainly(first?.detail ?? error.message);
    const stale = el("p", { class: "aside" }, "The page still shows the last answer.");
    fill(byId("what-if-answer"), el("p", { class: "error" }, cause || "This change has no answer yet."), stale);
    byId("what-if-actions").hidden = false;
    byId("keep").hidden = true;
  }

  /** @param {Asked} asked @param {Api<"Summary">} summary */
  #show(asked, summary) {
    const currency = this.request.currency ?? "";
    this.shown = asked;
    showSections(summary, currency);
    showLengths(summary, currency, (offer) => this.pick(offer));
    showOffer(summary, () => this.pick(undefined));
    showLife(this.curve, summary);
    byId("what-if-actions").hidden = byId("keep").hidden = byId("varied").hidden = !this.isVaried;
    // They were the defaults of the study's own terms.
    byId("defaults").hidden = this.isVaried;
  }
}
