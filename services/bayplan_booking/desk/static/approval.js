// The two decisions that are recorded under a planner's name: a plan, and a held departure.

import { api, callPath, post } from "./api.js";
import { button, counted, html, note } from "./dom.js";
import { breachList, exceededText } from "./findings.js";
import { dialog, field, formDialog, guarded, input, remarkTable, say } from "./forms.js";
import { moment } from "./status.js";

/** The service says if there is anything to ask first. */
export const approve = guarded(async ({ voyage, call, refresh }, view) => {
  const send = async (answer) => {
    const asked = { revision: call.revision, ask: true, answer };
    await post(`${callPath(voyage.id, call.call)}/approval`, asked).finally(refresh);
    say("ready", `Revision ${call.revision} is approved.`);
  };
  try {
    await send();
  } catch (error) {
    const { exceeded, questions } = error.problem ?? {};
    if (questions?.length)
      return say(
        "failed",
        `Answer the ${counted(questions.length, "question")} above the plan first.`,
      );
    if (!exceeded) throw error;
    const rules = new Set(exceeded.map((each) => each.rule));
    const reason = input("answer", { required: true, maxlength: 1000, pattern: ".*\\S.*" });
    const fields = [
      html("p", { class: "pill over" }, `Exceeded: ${exceededText({ exceeded })}`),
      html(
        "div",
        { class: "remarks" },
        breachList(
          view.rules,
          view.warnings.filter((each) => rules.has(each.rule)),
        ),
      ),
      field(
        "Why is this accepted?",
        reason,
        "It is recorded with your name, and printed on the sheet to sign",
      ),
    ];
    formDialog("This plan exceeds a limit", "Approve all the same", fields, ({ answer }) =>
      send(answer),
    );
  }
  return null;
});

/** A terminal's proposal, or a departure that would change other ports' cargo. */
export function heldNotice(page) {
  const { voyage, call, mayPlan, refresh } = page.context;
  const { held } = call;
  if (!held) return null;
  const own = callPath(voyage.id, call.call);
  const decide = (word, done) =>
    guarded(async () => {
      await post(`${own}/held-departure/${word}`, { id: held.id }).finally(refresh);
      say("ready", done);
    });
  const list = guarded(async () => {
    const { cargo } = await api(`${own}/held-departure`);
    const remarks = cargo.map((each) => ({ where: each.id, message: each.message }));
    dialog("What it changes", (close) => [
      note(held.message),
      remarkTable(remarks),
      button("Close", close),
    ]);
  });
  const draw = guarded(async () =>
    page.showHeld(!page.held && (await api(`${own}/drawing`, { query: { held: true } }))),
  );
  return html(
    "div",
    { class: "notice busy held", role: "alert" },
    html(
      "p",
      {},
      html("b", {}, `A ${held.kind} waits for a planner. `),
      `${held.by} sent it on ${moment(held.at)}: ${held.message}`,
    ),
    html(
      "div",
      { class: "actions" },
      held.dropped + held.added + held.rerouted + held.altered + held.undeclared > 0 && button("See the cargo", list),
      mayPlan && [
        button(page.held ? "Back to the plan" : "See it drawn", draw),
        button("Accept", decide("accept", `The ${held.kind} is accepted.`), {
          disabled: !held.acceptable,
        }),
        button("Refuse", decide("reject", `The ${held.kind} is refused. The plan stands.`)),
      ],
    ),
  );
}
