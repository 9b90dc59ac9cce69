// What stays ashore: a line for each reason, and then the containers, the dearest first.

import { button, card, counted, figure, html, note, put, table, total } from "./dom.js";
import { boxLink } from "./reports.js";

const ASHORE_AT_FIRST = 12;

/** A cost or a value, with decimals only where it is small. */
export const amountText = (amount) => figure(amount, amount < 100 && amount % 1 ? 2 : 0);

export const claimsOf = (box) =>
  [
    box.must_go && "must go",
    box.priority != null && `priority ${box.priority}`,
    box.rolled && "rolled before",
    box.transhipment && "transhipment",
  ]
    .filter(Boolean)
    .join(", ");

/** Without `select` it is for paper, which others read: it has every container, and no costs. */
export function ashoreReport(scene, select, actions) {
  const entries = scene.view.left_ashore;
  const title = `${counted(entries.length, "container")} left ashore`;
  if (!entries.length) return card(title, note("Everything that was booked here is on board."));
  const costs = select && scene.view.ashore_costs;
  const costOf = ({ id }) => costs?.[id] ?? 0;
  const costHead = costs ? ["#Cost"] : [];
  const costCell = (some) => (costs ? [amountText(total(some, costOf))] : []);
  const boxOf = ({ id }) => scene.boxes.get(id);
  const tonnes = (some) => figure(total(some, (entry) => boxOf(entry)?.weight_kg ?? 0) / 1000, 1);
  const reasons = [...Map.groupBy(entries, (entry) => entry.reason)];
  const urgent = (entry) => Number(Boolean(boxOf(entry)?.must_go));
  const sorted = entries.toSorted((a, b) => urgent(b) - urgent(a) || costOf(b) - costOf(a));
  const row = (entry, box = boxOf(entry)) => [
    boxLink(entry.id, box && select),
    box?.pod,
    box?.breakbulk ? "breakbulk" : box?.size_type,
    box?.operator,
    box?.booking,
    box && html("span", { class: box.must_go && "must-go" }, claimsOf(box)),
    tonnes([entry]),
    ...costCell([entry]),
    entry.reason,
    entry.gave_way_to,
  ];
  const heads = ["Container", "POD", "Type", "Operator", "Booking", "Standing", "#Tonnes"];
  const list = html("div", {});
  const show = (count) =>
    put(
      list,
      table(
        [...heads, ...costHead, "Why", "Gave way to"],
        sorted.slice(0, count).map((entry) => row(entry)),
      ),
      count < sorted.length && button(`Show all ${figure(sorted.length)}`, () => show(Infinity)),
    );
  show(select ? ASHORE_AT_FIRST : Infinity);
  return card(
    title,
    actions,
    reasons.length < entries.length &&
      table(
        ["Why", "#Containers", "#Tonnes", ...costHead],
        reasons.map(([why, some]) => [why, figure(some.length), tonnes(some), ...costCell(some)]),
      ),
    list,
  );
}
