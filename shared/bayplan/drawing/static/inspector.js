// Everything that is known of one container.

import { amountText, claimsOf } from "./ashore.js";
import { figure, html } from "./dom.js";
import { breachesOf } from "./findings.js";
import { isHighCube, lengthOf } from "./model.js";
import { shiftReason } from "./reports.js";
import { yardText } from "./yard.js";

export const WORK_WORDS = {
  loaded: "Loaded",
  discharged: "Discharged",
  shifted: "Shifted",
  stays: "Stays in its slot",
  ashore: "Left ashore",
};

const dangerText = (entry) =>
  [
    `Class ${entry.imdg_class}`,
    entry.subsidiary?.length && `(${entry.subsidiary.join(", ")})`,
    entry.un_number && `UN ${entry.un_number}`,
    entry.packing_group && `PG ${entry.packing_group}`,
    entry.flashpoint_c != null && `flashpoint ${figure(entry.flashpoint_c)} °C`,
    entry.limited_quantity && "LQ",
    entry.name,
  ]
    .filter(Boolean)
    .join(" ");

const SIDES = { top: "top", left: "port", right: "starboard", front: "front", back: "back" };

export const overhangText = ({ oversize }) =>
  Object.entries(SIDES)
    .filter(([side]) => oversize?.[`${side}_cm`])
    .map(([side, name]) => `${name} ${figure(oversize[`${side}_cm`])} cm`)
    .join(", ");

function factsOf(scene, box, select) {
  const piece = box.breakbulk;
  const size = (side) => (piece[`${side}_cm`] ? figure(piece[`${side}_cm`] / 100, 2) : "?");
  const temperature = box.temperature_c != null && `${figure(box.temperature_c, 1)} °C`;
  const cost = box.ashore && scene.view.ashore_costs?.[box.id];
  const stow = [
    { deck: "on deck only", hold: "under deck only" }[box.stow],
    box.top_only && "on top",
  ];
  return [
    ["This call", WORK_WORDS[box.work]],
    ["Why", box.shift ? shiftReason(scene, box.shift, select) : box.ashore?.reason],
    ["Gave way to", box.ashore?.gave_way_to],
    ["Cost ashore", cost != null && amountText(cost)],
    ["Arrival", box.arrival],
    ["Departure", box.departure],
    ["In the yard", yardText(box)],
    ["Pinned to", box.pin],
    ["POL", box.pol ?? (box.arrival ? null : scene.view.port)],
    ["POD", box.pod],
    piece
      ? [
          "Breakbulk",
          `${["length", "width", "height"].map(size).join(" × ")} m. ${piece.description ?? ""}`,
        ]
      : ["Type", `${box.size_type}, ${lengthOf(box)} ft${isHighCube(box) ? " high cube" : ""}`],
    [
      "Takes",
      piece && scene.view.pieces[box.departure ? "departure" : "arrival"][box.id]?.join(", "),
    ],
    ["Weight", `${figure(box.weight_kg)} kg${box.vgm ? " VGM" : ""}${box.empty ? ", empty" : ""}`],
    ["Reefer", box.reefer && (temperature || "live")],
    ["Range", box.temperature_range_c?.map((end) => `${figure(end, 1)} °C`).join(" to ")],
    ...(box.dg ?? []).map((entry) => ["DG", dangerText(entry)]),
    ["Out of gauge", overhangText(box)],
    ["Stow", stow.filter(Boolean).join(", ")],
    ["Handling", box.handling?.join(", ")],
    ...(box.unchecked ?? []).map((line) => ["Not checked", line]),
    [
      "Lashing",
      box.lashing != null && `its stack is at ${figure(100 * box.lashing)}% of the limit`,
    ],
    ["Bundled", box.attached?.join(", ")],
    ["Value", box.value != null && amountText(box.value)],
    ["Standing", claimsOf(box)],
    ["Operator", box.operator],
    ["Booking", box.booking],
    ["Delivery", box.delivery],
    ...breachesOf(scene.view, box.id).map((message) => ["Warning", message]),
  ];
}

export function containerDetails(scene, box, select, actions) {
  const facts = factsOf(scene, box, select).filter(([, value]) => value);
  return html(
    "section",
    { class: "details", "aria-label": "Container" },
    html("h3", { class: "id" }, box.id),
    actions,
    html(
      "dl",
      {},
      facts.map(([label, value]) => [html("dt", {}, label), html("dd", {}, value)]),
    ),
  );
}
