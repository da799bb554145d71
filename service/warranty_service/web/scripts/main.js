// Shows the view that the address names. All of it follows the #, so a link needs nothing of the server.

import { address, onArrival } from "./address.js";
import { openStudy } from "./answer/view.js";
import { openCatalogue } from "./catalogue/view.js";
import { openClose } from "./close/view.js";
import { byId } from "./dom.js";
import { openHistory } from "./history.js";
import { openStart } from "./start/view.js";
import { leaveView } from "./work.js";

/** The first whose name is in the address opens. @type {[string, string, (value: string) => void][]} */
const VIEWS = [
  ["study", "job", openStudy],
  ["close", "job", openClose],
  ["batch", "job", openCatalogue],
  ["studies", "history", openHistory],
];

function route() {
  const [name, place, open] = VIEWS.find(([name]) => address().has(name)) ?? ["draft", "start", openStart];
  leaveView();
  for (const view of document.querySelectorAll(".view")) view.toggleAttribute("hidden", view.id !== place);
  document.title = "Warranty";
  open(address().get(name) ?? "");
  return byId(place);
}

onArrival(() => {
  route().querySelector("h1")?.focus({ preventScroll: true });
  scrollTo(0, 0);
});
route();
