// One call: its plan, or else where its planning stands.

import { api, callPath, download, post, voyagePath } from "./api.js";
import { approve, heldNotice } from "./approval.js";
import { button, card, counted, dropDown, html, note, pill, put } from "./dom.js";
import { Editor } from "./editor.js";
import { guarded } from "./forms.js";
import { callHeading } from "./frame.js";
import { arrivalScene, makeScene } from "./model.js";
import { portsDialog } from "./ports.js";
import { setUpPrinting } from "./printing.js";
import { exceededLabel, stateLabel } from "./reports.js";
import { KIND_WORDS, notKeptNotice, undone } from "./revisions.js";
import { kindOf, stateWord } from "./status.js";
import { upload } from "./upload.js";
import { Viewer } from "./viewer.js";

const isUsable = (call) => ["ready", "sailed"].includes(call?.state);
const sceneOf = (drawing) => makeScene(drawing.voyage, drawing.ship, drawing);

export class CallPage {
  heading = html("div", {});
  content = html("div", {});
  editor = new Editor(this);
  root = html("div", {}, this.heading, this.content, this.editor.bar);
  viewer = new Viewer(this.editor);
  printMenu = setUpPrinting(() => (this.viewer.root.isConnected ? this.viewer : {}));

  /** `context` is {voyage, call, mayPlan, outlook, refresh}; `current()` says if it still counts. */
  async load(context, current) {
    const { voyage, call, mayPlan, outlook } = context;
    const path = callPath(voyage.id, call.call);
    const planned = isUsable(call) || (mayPlan && call.faults.length > 0);
    const before = voyage.calls.find((each) => each.call === call.call - 1);
    const arriving = !call.revision && (!call.call || isUsable(before));
    const basis = call.revision
      ? [call.revision, call.state, call.held?.id]
      : [before, voyage.ports, outlook.epoch];
    const shown = JSON.stringify([voyage.id, voyage.created, call.call, basis]);
    const fresh = shown !== this.shown;
    let { drawing, arrival } = fresh ? {} : this;
    if (fresh && planned)
      drawing = await api(`${path}/drawing`, { query: { revision: call.revision } });
    if (fresh && arriving) arrival = arrivalScene(await api(`${path}/arrival`));
    if (!current()) return;
    if (fresh) this.editor.reset(context);
    if (fresh) this.held = null;
    Object.assign(this, { context, shown, drawing, arrival });
    // An approval makes no new revision.
    if (drawing) drawing.approved = call.approved;
    const ahead = !call.revision && outlook.sceneOf(call.call);
    if (ahead) this.show(ahead);
    else if (!drawing) this.show(arrival?.boxes.size ? arrival : null);
    else if (fresh) this.show(sceneOf(drawing));
    else this.drawHeading();
  }

  /** Draw a plan that is not saved, or without one the saved plan again. */
  showDraft(drawing) {
    this.show(sceneOf(drawing ? { ...drawing, draft: true } : this.drawing));
  }

  /** Draw what waits for a planner, or without that the plan again. */
  showHeld(drawing) {
    this.held = drawing;
    this.editor.forget();
    this.show(
      drawing ? sceneOf({ ...drawing, held: true }) : this.drawing && sceneOf(this.drawing),
    );
  }

  show(scene) {
    const changed = scene && scene !== this.scene;
    this.scene = scene;
    this.drawHeading();
    const content = scene ? this.viewer.root : this.progress();
    if (this.content.firstChild !== content) put(this.content, content);
    if (changed) this.viewer.show(scene);
  }

  labels() {
    const { editor, scene } = this;
    const { call } = this.context;
    const over = scene?.view.ready && exceededLabel(scene.view);
    if (this.held) return [pill("forecast", `The ${call.held.kind}: not accepted`), over];
    if (editor.trial)
      return [
        pill("forecast", scene.view.draft ? "Alternative: not saved" : "The present plan"),
        over,
      ];
    if (editor.draft) return pill("failed", "Draft: not saved");
    if (scene && !scene.unplanned && call.state !== "sailed" && !call.withdrawn)
      return stateLabel(scene);
    return [
      pill(
        kindOf(call),
        stateWord(call).replace(/^./, (first) => first.toUpperCase()),
      ),
      over,
    ];
  }

  drawHeading() {
    const { call, mayPlan, outlook } = this.context;
    const revision =
      call.revision &&
      html(
        "small",
        {},
        `Revision ${call.revision}, ${KIND_WORDS[call.kind] ?? call.kind} `,
        html("br", {}),
        `by ${call.by}`,
      );
    put(
      this.heading,
      callHeading(
        call.call,
        call.port,
        [this.labels(), call.from_forecast && pill("forecast", "From the forecast"), revision],
        this.actions(),
      ),
      heldNotice(this),
      this.droppedPorts(),
      !call.containers &&
        this.drawing?.prestow_slots > 0 &&
        html(
          "div",
          { class: "notice" },
          `The pre-stow has ${counted(this.drawing.prestow_slots, "slot")}, and no load list has come yet.`,
        ),
      call.withdrawn &&
        html(
          "div",
          { class: "notice failed" },
          html("b", {}, "This plan is withdrawn. "),
          "It breaks today's rules, though it was ready under those of an earlier release",
          call.approved ? `, and ${call.approved.by} approved it then. ` : ". ",
          mayPlan ? "Edit it or re-plan: the other slots are kept." : "A planner must mend it.",
        ),
      !this.editor.draft && notKeptNotice(call),
      this.scene?.unplanned &&
        html(
          "div",
          { class: "notice arriving" },
          html(
            "p",
            {},
            html("b", {}, "No cutoff yet. "),
            "This is how she arrives. Upload the load list, or wait for the terminal to send it.",
          ),
          mayPlan && [this.fromForecast(), outlook.prompt()],
        ),
    );
  }

  /** A port can be dropped after this call was planned. */
  droppedPorts() {
    const { ports } = this.context.voyage;
    const lost = this.scene?.aboard.departure.filter((box) => !ports.includes(box.pod)) ?? [];
    return [...Map.groupBy(lost, (box) => box.pod)].map(([port, boxes]) =>
      html(
        "div",
        { class: "notice" },
        `${port} has left the rotation. This plan still has ${counted(boxes.length, "container")} for it: the new port is given at a later call.`,
      ),
    );
  }

  actions() {
    const { voyage, call, mayPlan } = this.context;
    const { editor } = this;
    const ports = () =>
      button("Ports…", () => portsDialog(editor), { title: "Change the rotation or the cranes" });
    if (this.held || editor.painter) return null;
    if (editor.draft || editor.trial) return editor.allowed && ports();
    const inPort = mayPlan && ["ready", "failed"].includes(call.state);
    const inTurn = !voyage.calls.some((each) => each.call < call.call && !each.revision);
    const undoable = call.note.parent || (call.kind === "cutoff" && call.revision > 1);
    return [
      inTurn &&
        button("Upload…", () => upload(this.context), { class: !call.revision && "primary" }),
      inPort && call.from_forecast && this.fromForecast(),
      (editor.allowed || (mayPlan && !call.revision)) && ports(),
      inPort &&
        button("Undo", () => editor.undo(), {
          disabled: !undoable,
          title: undoable && `Take back: ${undone(call)}`,
        }),
      inPort && button("Re-plan", () => editor.replan(), { title: "Plan again around the pins" }),
      mayPlan &&
        call.state === "ready" &&
        button("Try…", () => editor.startTrial(), {
          title: "Try an alternative, and compare the two",
        }),
      mayPlan && call.state === "sailed" && button("Reopen…", () => editor.reopen()),
      this.scene && this.printMenu,
      isUsable(call) && this.downloads(),
      mayPlan &&
        call.state === "ready" &&
        !call.approved &&
        button("Approve", () => approve(this.context, this.drawing), { class: "primary" }),
    ];
  }

  fromForecast() {
    const plan = guarded(() =>
      post(`${this.editor.path}/from-forecast`).finally(this.context.refresh),
    );
    return button("Plan from the forecast", plan, {
      title: "Without numbers, to be sent as a pre-stow",
    });
  }

  downloads() {
    const { voyage, call, mayPlan } = this.context;
    const whole = voyagePath(voyage.id);
    const entry = (label, ...what) =>
      button(
        label,
        guarded(() => download(...what)),
      );
    const formats = { ...this.drawing.downloads, json: "This departure (JSON)" };
    return dropDown(
      "Download",
      Object.entries(formats).map(([format, title]) =>
        entry(
          title,
          `${callPath(voyage.id, call.call)}/departure`,
          { format, revision: call.revision },
          "departure.json",
        ),
      ),
      entry("All calls (plan.json)", `${whole}/plan`, {}, "plan.json"),
      mayPlan && entry("All calls, drawn (plan.html)", `${whole}/plan.html`, {}, "plan.html"),
      mayPlan && entry("The voyage file (JSON)", `${whole}/export`, {}, "voyage.json"),
    );
  }

  /** Buttons for the list of what stays ashore, which only a saved plan has. */
  rolledList() {
    const { voyage, call } = this.context;
    if (this.scene.view !== this.drawing || !isUsable(call)) return null;
    const path = `${callPath(voyage.id, call.call)}/departure`;
    const buttons = Object.entries(this.drawing.downloads)
      .filter(([format]) => format.startsWith("rolled"))
      .map(([format, title]) =>
        button(
          title,
          guarded(() => download(path, { format, revision: call.revision })),
        ),
      );
    return html("div", { class: "actions" }, buttons);
  }

  progress() {
    const { voyage, call, mayPlan, outlook, refresh } = this.context;
    if (!call.revision) {
      const next = voyage.calls.find((each) => !each.revision);
      return card(
        "No cutoff yet",
        note(
          next === call
            ? "Upload the load list, or wait for the terminal to send it."
            : `The cutoff for ${next.port} comes first.`,
        ),
        mayPlan &&
          html("div", { class: "actions" }, next === call && this.fromForecast(), outlook.prompt()),
      );
    }
    if (call.state === "failed") {
      const retry = guarded(async () => {
        await post(`${callPath(voyage.id, call.call)}/retry`);
        refresh();
      });
      return html(
        "div",
        { class: "notice failed", role: "alert" },
        html("p", {}, html("b", {}, "There is no plan. "), call.cause),
        mayPlan && button("Try again", retry),
      );
    }
    const { stowed, total } = call.blocks;
    return card(
      `Planning ${counted(call.containers, "container")}`,
      html("progress", total ? { max: total, value: stowed } : {}),
      html("p", { role: "status" }, call.progress),
    );
  }
}
