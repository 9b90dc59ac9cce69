// plan.html: the calls of one planned voyage, to look at and to print.

import { counted, html, note, put } from "./dom.js";
import { callHeading, callStrip, topBar } from "./frame.js";
import { makeScene, unpack } from "./model.js";
import { setUpPrinting } from "./printing.js";
import { stateLabel } from "./reports.js";
import { Viewer } from "./viewer.js";

function stripEntry(port, view) {
  if (!view) return { port, kind: "idle", text: "not planned", disabled: true };
  if (!view.ready) return { port, kind: "failed", text: "failed" };
  const ashore = view.left_ashore.length ? `, ${view.left_ashore.length} ashore` : "";
  return { port, kind: "ready", text: counted(view.shifts.length, "shift") + ashore };
}

function showPlanFile(packed, app) {
  const views = unpack(packed);
  const bar = topBar(html("h1", {}, packed.voyage), html("span", {}, packed.ship?.name));
  if (!views.length) return put(app, bar, html("main", {}, note("No call has a cutoff yet.")));
  const viewer = new Viewer();
  const sceneOf = (view) => makeScene(packed.voyage, packed.ship, view);
  const printMenu = setUpPrinting(() => viewer, () => views.map(sceneOf));
  const calls = views.at(-1).ports.map((port, at) => stripEntry(port, views[at]));
  const showCall = (at) => {
    const scene = sceneOf(views[at]);
    viewer.show(scene);
    put(app, bar, callStrip(calls, at, showCall),
      html("main", {}, callHeading(at, scene.view.port, stateLabel(scene), printMenu), viewer.root));
  };
  // A failure is the first thing to see.
  return showCall(Math.max(0, views.findIndex((view) => !view.ready)));
}

showPlanFile(JSON.parse(document.getElementById("plan").textContent), document.getElementById("app"));
