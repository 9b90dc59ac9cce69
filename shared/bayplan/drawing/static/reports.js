// A call in figures and lists: its summary, faults, shifts and crane work.

import { bars } from "./charts.js";
import { capitalised, listText } from "./condition.js";
import { quayCard } from "./cranes.js";
import { button, card, counted, figure, html, note, padded, pill, table, total } from "./dom.js";
import { breachList, exceededText } from "./findings.js";
import { blockAt, spaceName } from "./model.js";
import { seaworthiness } from "./stability.js";

/** A container's number; with `select`, a link to it. */
export const boxLink = (id, select) =>
  select ? button(id, () => select(id), { class: "link id" }) : html("span", { class: "id" }, id);

/** Whether the plan is valid, and any limit that it exceeds all the same. */
export function stateLabel({ view, firm, unplanned }) {
  if (unplanned) return pill("idle", "Not planned yet");
  if (!view.ready) return pill("failed", "Failed: not a valid plan");
  const word = view.approved ? `✓ Approved by ${view.approved.by}` : "Ready";
  const kind = view.exceeded.length || view.questions.length ? "busy" : "ready";
  return [firm ? pill(kind, word) : pill("forecast", "Outlook: not firm"), exceededLabel(view)];
}

export const exceededLabel = (view) =>
  view.exceeded.length > 0 && pill("over", `Exceeded: ${exceededText(view)}`);

export function keyFigures({ view, ship }) {
  const stat = (label, value, detail, alarming) =>
    html(
      "div",
      { class: alarming && "alarming" },
      html("dt", {}, label),
      html("dd", {}, html("b", {}, value), detail && ` ${detail}`),
    );
  const onHatches = view.shifts.filter((shift) => shift.hatch).length;
  const [steadiness, unsteady] = seaworthiness(view);
  const { draught_fore_m: fore, draught_aft_m: aft, gm_m, list_deg } = view.condition;
  const guessed = (rule) => (view.estimated.includes(rule) ? ", estimated" : "");
  return html(
    "dl",
    { class: "figures" },
    stat("Discharged", figure(view.discharged)),
    stat("Loaded", figure(view.loaded)),
    stat(
      "Shifts",
      figure(view.shifts.length),
      onHatches > 0 && `(${figure(onHatches)} on hatches)`,
    ),
    stat("Overstows ahead", figure(view.overstows.stack + view.overstows.hatch)),
    stat("Left ashore", figure(view.left_ashore.length), "", view.left_ashore.length > 0),
    view.rehandles && stat("Rehandles", figure(view.rehandles.length)),
    view.quay && stat("Busiest crane", figure(Math.max(0, ...view.quay.moves)), "moves"),
    view.quay &&
      stat(
        `Stay${view.quay.assumed.length ? ", assumed" : ""}`,
        figure(view.quay.stay_h, 1),
        `h, ${counted(view.quay.cranes, "crane")}`,
      ),
    stat(
      "On departure",
      figure(view.teu),
      `TEU, ${figure((100 * view.teu) / ship.teu)}% · ${figure(view.cargo_t)} t`,
    ),
    fore != null &&
      stat(
        `Draught fore / aft${guessed("draught")}`,
        `${figure(fore, 2)} / ${figure(aft, 2)}`,
        "m",
      ),
    gm_m != null &&
      stat(`GM and list${guessed("list")}`, figure(gm_m, 2), `m, ${listText(list_deg)}`),
    view.on_arrival
      ? stat("GM on arrival", figure(view.on_arrival.condition.gm_m, 2), "m")
      : view.weights && view.next_port && stat("On arrival", "Not checked"),
    stat("Limits", steadiness, "", unsteady),
  );
}

export function notices({ view, firm }) {
  return [
    !firm &&
      html(
        "div",
        { class: "notice forecast" },
        html("b", {}, "Not firm. "),
        "This call is planned on the forecast, with made-up numbers. Its cutoff will change it.",
      ),
    !view.ready &&
      !view.draft &&
      html(
        "div",
        { class: "notice failed", role: "alert" },
        html(
          "b",
          {},
          `Do not load this stowage. It breaks ${counted(view.faults.length, "limit")}:`,
        ),
        breachList(view.rules, view.faults),
      ),
  ];
}

const WORK_DONE = { discharged: "is discharged", loaded: "is loaded", shifted: "is moved" };

/** Why a container is lifted, as text and links. */
export function shiftReason(scene, shift, select) {
  if (shift.reason) return [capitalised(shift.reason)];
  const hatch = shift.hatch && spaceName(scene.ship, shift.hatch);
  if (shift.overlap) return [`Its cover overlaps that of ${hatch}, which is opened`];
  if (hatch) return [`Stands on the cover of ${hatch}, which is opened to work its hold`];
  if (!shift.below) return ["The plan moves it to another slot"];
  const under = scene.boxes.get(shift.below);
  return [
    "Stands over ",
    boxLink(under.id, select),
    `, which ${WORK_DONE[under.work] ?? "is worked"}`,
  ];
}

function hatchTable(scene) {
  const lifted = Map.groupBy(
    scene.view.shifts.filter((s) => s.hatch),
    (shift) => shift.hatch,
  );
  if (!lifted.size) return null;
  const worked = (when, work) =>
    Map.groupBy(
      scene.aboard[when].filter((box) => box.work === work || box.work === "shifted"),
      (box) => blockAt(scene, box[when]),
    );
  const [off, on] = [worked("arrival", "discharged"), worked("departure", "loaded")];
  const rows = [...lifted].map(([hatch, shifts]) => [
    spaceName(scene.ship, hatch),
    ...[shifts, off.get(`${hatch}-hold`), on.get(`${hatch}-hold`)].map((boxes) =>
      figure(boxes?.length ?? 0),
    ),
  ]);
  return card(
    "Hatches that cost shifts",
    table(["Hatch", "#Shifts on its cover", "#Out of its hold", "#Into its hold"], rows),
  );
}

export function shiftReport(scene, select) {
  const { shifts, overstows } = scene.view;
  const rows = shifts.map((shift) => {
    const box = scene.boxes.get(shift.id);
    return [
      boxLink(box.id, select),
      box.pod,
      box.arrival,
      box.departure === box.arrival ? "same slot" : box.departure,
      shift.overlap ? "overlapping cover" : shift.hatch ? "on a hatch" : "in its stack",
      shiftReason(scene, shift, select),
    ];
  });
  return [
    hatchTable(scene),
    card(
      `${counted(shifts.length, "shift")} at this call`,
      note(
        `Still to come: ${counted(overstows.stack, "stack overstow")} and `,
        `${counted(overstows.hatch, "hatch overstow")}. Of those, the ship arrived with `,
        `${figure(overstows.arrived)}, and this plan adds ${figure(overstows.added)}.`,
      ),
      rows.length > 0 && table(["Container", "POD", "From", "To", "Kind", "Why"], rows),
    ),
  ];
}

export function craneReport({ view, ship }) {
  const bays = ship.bays.map((bay) => bay.number);
  const moves = (bay) => view.moves[bay] ?? 0;
  const first = bays.find((bay) => moves(bay) && moves(bay) + moves(bay + 4) === view.long_crane);
  const pair = first == null ? [] : [first, first + 4].filter(moves);
  const where = `${pair.length > 1 ? "bays" : "bay"} ${pair.map((bay) => padded(bay)).join(" and ")}`;
  const byBay = html(
    "div",
    { class: "cards wide" },
    card(
      `Moves by bay: ${figure(total(bays, moves))} in all`,
      bars("Moves by bay", bays, bays.map(moves), pair),
      pair.length > 0 &&
        note(
          `The most work that only one crane at a time can reach is in ${where} (dark): `,
          `${counted(view.long_crane, "move")}. A shift is two moves.`,
        ),
    ),
  );
  return [quayCard(view), byBay];
}
