// Who changed a call, and how.

import { api, callPath } from "./api.js";
import { button, figure, html, put, table } from "./dom.js";
import { guarded } from "./forms.js";
import { shiftsOf, stateWord } from "./status.js";

const moment = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

export function revisionsTab(editor) {
  const { voyage, call } = editor.page.context;
  const fill = guarded(async (box) => {
    const { revisions } = await api(`${callPath(voyage.id, call.call)}/revisions`);
    const rows = revisions
      .reverse()
      .map((each, newer) => [
        String(each.revision),
        moment.format(new Date(each.at)),
        each.by,
        each.kind,
        each.note.steps?.join("; ") || each.cause,
        stateWord(each),
        each.shifts && figure(shiftsOf(each)),
        newer > 0 &&
          each.state === "ready" &&
          editor.allowed &&
          !editor.draft &&
          button("Restore", () => editor.undo(each.revision)),
      ]);
    put(box, table(["#Revision", "When", "By", "Kind", "What", "State", "#Shifts", ""], rows));
  });
  const draw = () => {
    const box = html("section", { class: "card" });
    fill(box);
    return box;
  };
  return { id: "revisions", label: "Revisions", draw };
}
