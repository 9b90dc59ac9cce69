// What an edit changes, and what the planner can do next.

import { button, figure, html, signed } from "./dom.js";
import { breachList } from "./reports.js";

const CHANGE_NAMES = {
  shifts: "Shifts",
  overstows: "Overstows ahead",
  left_ashore: "Left ashore",
  long_crane: "Long crane",
};

export const changeList = (changes) =>
  html(
    "p",
    { class: "changes" },
    Object.entries(CHANGE_NAMES).map(([name, label]) => {
      const { before, after, change } = changes[name];
      return (
        (change !== 0 || name === "shifts") &&
        html(
          "span",
          {},
          `${label} ${figure(before)} → ${figure(after)} `,
          html("b", {}, `(${signed(change)})`),
        )
      );
    }),
  );

export function editNotices(editor) {
  const { draft, moving } = editor;
  return [
    moving &&
      html(
        "div",
        { class: "notice busy" },
        html(
          "div",
          {},
          html("b", {}, `Moving ${moving.id}. `),
          "Click a free slot in any bay, or a container to swap with.",
        ),
        button("Cancel", () => editor.startMove(null)),
      ),
    draft &&
      html(
        "div",
        { class: "notice failed", role: "alert" },
        html(
          "div",
          {},
          html("p", {}, html("b", {}, "Not saved: "), draft.outcome.steps.join("; ")),
          breachList(draft.outcome.faults),
          changeList(draft.outcome.changes),
        ),
        html(
          "div",
          { class: "actions" },
          button("Pin and re-plan", () => editor.replan(editor.draftPins())),
          draft.edits.length > 1 && button("Step back", () => editor.undo()),
          button("Discard", () => editor.hold([])),
        ),
      ),
  ];
}
