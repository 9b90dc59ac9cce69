// Each operator's use of the ship on every leg, against its allocation.

import { api, voyagePath } from "./api.js";
import { card, figure, html, note, table } from "./dom.js";

const MEASURES = { teu: "TEU", tonnes: "Tonnes", plugs: "Plugs" };
const BASES = { plan: "planned", cutoff: "booked", forecast: "forecast" };

function operatorCard(legs, operator, most = {}) {
  const own = legs.flatMap((leg) =>
    leg.use.filter((use) => use.operator === operator).map((use) => [leg, use]),
  );
  const cell = (use, name) => {
    const text = figure(use[name]);
    const title = use.forecast[name] > 0 && `${figure(use.forecast[name])} of it is forecast`;
    if (!use.over.includes(name)) return html("span", { title }, text);
    const by = figure(Math.ceil(use[name] - most[name]));
    return html("b", { class: "over", title }, `${text} (${by} over)`);
  };
  const names = Object.keys(MEASURES);
  const heads = names.map((name) =>
    name in most ? `#${MEASURES[name]}, of ${figure(most[name])}` : `#${MEASURES[name]}`,
  );
  const rows = own.map(([leg, use]) => [
    `${leg.call + 1} ${leg.from} to ${leg.to}`,
    BASES[leg.basis],
    ...names.map((name) => cell(use, name)),
  ]);
  const hatched = (at) => ({ class: own[at][0].basis === "forecast" && "forecast" });
  return (
    rows.length > 0 &&
    card(operator ?? "All other cargo", table(["Leg", "Basis", ...heads], rows, hatched))
  );
}

export async function allocationsPage(voyage) {
  const { allocations, legs, warnings } = await api(`${voyagePath(voyage.id)}/allocations`);
  const operators = Object.entries(allocations);
  if (!operators.length) return card("Allocations", note("This voyage gives no allocations."));
  return html(
    "div",
    { class: "allocations" },
    warnings.map((warning) => html("div", { class: "notice busy" }, warning)),
    note("A planned leg counts what sails. A later one counts all that is booked or forecast."),
    html(
      "div",
      { class: "operators" },
      operators.map(([operator, most]) => operatorCard(legs, operator, most)),
      operatorCard(legs, null),
    ),
  );
}
