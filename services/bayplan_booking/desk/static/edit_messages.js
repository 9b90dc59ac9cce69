// What a planner is asked before a change, and told after it.

import { api } from "./api.js";
import { counted, html } from "./dom.js";
import { changeList } from "./edit_notices.js";
import { confirmed, say } from "./forms.js";
import { changeCounts } from "./revisions.js";

const ask = (title, text, action) => confirmed(title, html("p", {}, text), action);
const changesTo = (path, revision) => api(`${path}/changes`, { query: { to: revision } });

export const askToLoseApproval = ({ by }) =>
  ask(
    "Change the approved plan?",
    `${by} approved it. A changed plan needs approval again. Undo brings back this one, with its approval.`,
    "Change the plan",
  );

export const askUnderLaterPlans = (laterWork) =>
  ask(
    "Change it under later plans?",
    `Later plans build on this one: ${laterWork.join("; ")}. ` +
      "They stand if they are still valid. If not, they are mended, and what is lost is named.",
    "Change it",
  );

export const askToReopen = () =>
  ask(
    "Has the ship not sailed?",
    "The actual departure is withdrawn, and the plan comes back. Later calls follow.",
    "Reopen the call",
  );

export const sayRevised = (call, draft) =>
  say(
    "busy",
    `${call.by} has made revision ${call.revision} of this call.`,
    draft && ` Your draft is dropped: ${draft.outcome.steps.join("; ")}.`,
  );

export function saySaved({ revision, steps, changes }) {
  const saved = html("b", {}, `Saved as revision ${revision}: `);
  say("ready", html("p", {}, saved, steps.join("; ")), changeList(changes));
}

export async function sayUndone(path, { revision, note }) {
  const { changes } = await changesTo(path, revision);
  say("ready", `Saved as revision ${revision}: ${note.steps[0]}. `, changeCounts(changes));
}

/** What a re-plan has come to, and where the containers that it `added` go. */
export async function sayPlanned(path, { revision, note }, added) {
  const { figures, changes } = await changesTo(path, revision);
  const moved = changes.filter((each) => each.kind === "moved").length;
  const news = changes.filter((each) => each.kind === "added").slice(0, added);
  const places = news.map(
    ({ subject, after }) =>
      `${subject} ${after === "ashore" ? "stays ashore" : `goes to ${after}`}`,
  );
  const words = [...note.steps, ...places, `${counted(moved, "container")} moved`];
  say(
    "ready",
    html("p", {}, html("b", {}, `Planned as revision ${revision}: `), words.join("; ")),
    figures && changeList(figures),
  );
}
