// The plan on paper. The pages are made only when the browser prints.

import { ashoreReport } from "./ashore.js";
import { dangerousGoodsManifest, reeferList } from "./cargo_list.js";
import { lookOf } from "./colours.js";
import {
  LAST_WORD,
  approvalNote,
  legCard,
  limitsCard,
  seamanshipReport,
  signatures,
  tankList,
  weightsCard,
} from "./condition.js";
import { button, dropDown, figure, html, note, put } from "./dom.js";
import { byRule, findingsReport, questionList } from "./findings.js";
import { generalPlan, tally } from "./general.js";
import { colourKey, signKey } from "./legend.js";
import { shipProfile } from "./profile.js";
import { craneReport, keyFigures, notices, shiftReport, stateLabel } from "./reports.js";
import { baySheet } from "./sheet.js";
import { balanceCard, flotationCard, stabilityReport } from "./stability.js";
import { prestowReport, yardReport } from "./yard.js";

/** A part that starts a page. Its heading is a table's, so it repeats on every page it takes. */
function printedPart(scene, title, key, ...content) {
  const { view, voyage } = scene;
  const heading = html(
    "div",
    { class: "heading" },
    html("b", {}, title),
    html(
      "span",
      {},
      `${view.identity} · ${voyage} · call ${view.call + 1}, ${view.port}`,
      view.revision && ` · revision ${view.revision}`,
    ),
    html(
      "div",
      { class: "labels" },
      (view.draft || view.held) && html("span", { class: "pill failed" }, "Not saved"),
      stateLabel(scene),
    ),
  );
  return html(
    "table",
    { class: "part" },
    html("thead", {}, html("tr", {}, html("td", {}, heading, key))),
    html("tbody", {}, html("tr", {}, html("td", {}, content))),
  );
}

/** One page, for the ship's officers to sign. */
function conditionSheet(scene) {
  const { view } = scene;
  const { stability } = view;
  const warnings = byRule(view.rules, view.warnings).map(
    ({ title, breaches }) => `${title} (${figure(breaches.length)})`,
  );
  return printedPart(
    scene,
    view.on_arrival ? "Departure and arrival condition" : "Departure condition",
    null,
    html(
      "div",
      { class: "condition-sheet" },
      keyFigures(scene),
      shipProfile(scene, lookOf(scene, "pod", "departure")),
      html(
        "div",
        { class: "cards" },
        html("div", {}, limitsCard(view), stability.strength && !view.side && flotationCard(view)),
        html(
          "div",
          {},
          weightsCard(view),
          legCard(view),
          stability.ratios && !view.side && balanceCard(stability),
          tankList(stability),
        ),
      ),
      html("p", {}, view.checks),
      warnings.length > 0 && html("p", {}, html("b", {}, "Warnings: "), `${warnings.join(", ")}.`),
      approvalNote(view),
      note(LAST_WORD),
      signatures(scene),
    ),
  );
}

function printedCall(scene, { when, colour }, withSheets) {
  const look = { ...lookOf(scene, colour, when), onPaper: true };
  const keys = html("div", { class: "keys" }, colourKey(scene, look), signKey(scene));
  const part = (title, ...content) =>
    printedPart(scene, `${title} on ${when}`, keys.cloneNode(true), content);
  const sheets = (withSheets ? scene.panels : []).map((panel) => {
    const sheet = baySheet(scene, panel, look);
    return tally(sheet.cells) ? part(`Bay ${panel.title}`, sheet) : null;
  });
  if (scene.unplanned) return [part("General plan", generalPlan(scene, look)), sheets];
  return [
    part("General plan", notices(scene), generalPlan(scene, look)),
    printedPart(
      scene,
      "Summary",
      null,
      questionList(scene.view.questions),
      keyFigures(scene),
      shipProfile(scene, look),
      findingsReport(scene, Infinity),
      stabilityReport(scene),
      seamanshipReport(scene),
      craneReport(scene),
      scene.view.rehandles && yardReport(scene),
      scene.view.prestow && prestowReport(scene),
      ashoreReport(scene),
      shiftReport(scene),
    ),
    sheets,
  ];
}

const withBays = (scene, state) => printedCall(scene, state, true);
const withoutBays = (scene, state) => printedCall(scene, state, false);
const listing =
  (title, list) =>
  (scene, { when }) =>
    printedPart(scene, `${title} on ${when}`, null, list(scene, when));

/**
 * Print `current()`, which is {scene, state}, and return the menu for it.
 * `everyScene()`, if given, offers all calls too.
 */
export function setUpPrinting(current, everyScene) {
  const paper = html("div", { id: "paper" });
  const usual = { pages: withBays };
  let order = usual;
  const prepare = () => {
    const { scene, state } = current();
    document.body.classList.toggle("on-paper", Boolean(scene));
    if (!scene || paper.firstChild) return;
    const pages = scene.unplanned && order.pages === conditionSheet ? withoutBays : order.pages;
    put(
      paper,
      (order.all ? everyScene() : [scene]).map((each) => pages(each, state)),
    );
  };
  const clear = () => {
    paper.replaceChildren();
    order = usual;
  };
  document.body.append(paper);
  let printing = false;
  addEventListener("beforeprint", () => {
    printing = true;
    prepare();
  });
  addEventListener("afterprint", () => {
    printing = false;
    clear();
  });
  // Chromium can leave the print medium in the midst of a job, and would then print one page.
  matchMedia("print").addEventListener(
    "change",
    (media) => printing || (media.matches ? prepare() : clear()),
  );
  const entry = (label, pages, all) =>
    button(label, () => {
      order = { pages, all };
      print();
    });
  return dropDown(
    "Print",
    entry("Departure condition, to sign", conditionSheet),
    entry("This call, with every bay large", withBays),
    entry("This call, general plan and summary", withoutBays),
    entry("Reefer list", listing("Reefer list", reeferList)),
    entry("Dangerous goods manifest", listing("Dangerous goods manifest", dangerousGoodsManifest)),
    everyScene && entry("All calls, with every bay large", withBays, true),
    everyScene && entry("All calls, general plans and summaries", withoutBays, true),
  );
}
