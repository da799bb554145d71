// Shows the view that the address names. All of it follows the #, so a link needs nothing of the server.

import { leaveStudy, openStudy } from "./answer/view.js";
import { openCatalogue } from "./catalogue/view.js";
import { byId } from "./dom.js";
import { openHistory } from "./history.js";
import "./start/view.js";
import { stopWork } from "./work.js";

function route() {
  const address = new URLSearchParams(location.hash.slice(1));
  const [study, batch] = [address.get("study"), address.get("batch")];
  const shown = byId(study ? "answer" : batch ? "catalogue" : address.has("studies") ? "history" : "start");
  stopWork();
  leaveStudy();
  for (const view of document.querySelectorAll(".view")) view.toggleAttribute("hidden", view !== shown);
  document.title = "Warranty";
  if (study) openStudy(study, address);
  else if (batch) openCatalogue(batch);
  else if (address.has("studies")) openHistory();
  return shown;
}

addEventListener("hashchange", () => {
  route().querySelector("h1")?.focus({ preventScroll: true });
  scrollTo(0, 0);
});
route();
