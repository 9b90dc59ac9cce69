// A planner's changes. An edit that keeps every rule is saved at once. One that breaks a rule, or
// belongs to an alternative, is held here as a draft; the service never stores that.

import { api, callPath, post, session } from "./api.js";
import { cargoDialog } from "./cargo_form.js";
import { button, html, put } from "./dom.js";
import { onEditKey } from "./edit_keys.js";
import * as messages from "./edit_messages.js";
import { editNotices } from "./edit_notices.js";
import { guarded, say } from "./forms.js";
import { isTwenty } from "./model.js";
import { Painter } from "./painter.js";
import { pinsTab } from "./pins.js";
import { revisionsTab } from "./revisions.js";
import { selectionActions } from "./selection.js";
import { isPlanning } from "./status.js";
import { tanksTab } from "./tanks.js";
import { Trial } from "./trial.js";

const MOVES = ["move", "swap", "move_to"];

export class Editor {
  bar = html("div", { class: "edit-bar" });
  /** {edits, outcome} while there are unsaved edits. */
  draft = null;
  /** The containers that wait for their new place. */
  moving = null;
  painter = null;
  trial = null;
  sending = false;

  constructor(page) {
    this.page = page;
    addEventListener("keydown", (event) => onEditKey(this, event), { capture: true });
  }

  get allowed() {
    const { context, drawing } = this.page;
    return (
      Boolean(drawing) &&
      context.mayPlan &&
      context.call.state !== "sailed" &&
      !this.page.held &&
      !this.trial?.isPlanned
    );
  }

  get path() {
    const { voyage, call } = this.page.context;
    return callPath(voyage.id, call.call);
  }

  /** Another call or revision is about to be shown. */
  reset({ voyage, call }) {
    const old = this.page.context;
    const revised =
      old?.voyage.id === voyage.id &&
      old.call.call === call.call &&
      old.call.revision &&
      old.call.revision !== call.revision;
    if (revised && !this.sending && (this.draft || call.by !== session.user.name))
      messages.sayRevised(call, this.draft);
    if (this.awaited && !isPlanning(call)) this.report(callPath(voyage.id, call.call), call);
    this.forget();
  }

  /** Say what a re-plan that was asked for here has come to. */
  report = guarded(async (path, call) => {
    const { path: asked, revision, added } = this.awaited;
    this.awaited = null;
    if (path === asked && call.revision === revision && call.state === "ready")
      await messages.sayPlanned(path, call, added);
  });

  forget() {
    this.draft = this.moving = this.painter = this.trial = null;
    this.drawBar();
  }

  /** Ask once for each approved revision. */
  async mayLoseApproval() {
    const { shown, context } = this.page;
    const { approved, state } = context.call;
    if (!approved || state !== "ready" || this.agreedFor === shown) return true;
    const agreed = await messages.askToLoseApproval(approved);
    if (agreed) this.agreedFor = shown;
    return agreed && shown === this.page.shown;
  }

  /** Post a change of the revision on show. Null if it is not sent. */
  async send(route, body) {
    if (this.sending || !(await this.mayLoseApproval())) return null;
    const { call, refresh } = this.page.context;
    const path = `${this.path}/${route}`;
    const asked = { revision: call.revision, ...body };
    this.sending = true;
    say(null);
    document.body.classList.add("sending");
    try {
      const answer = await post(path, asked).catch(async (error) => {
        if (!error.problem?.later_work) throw error;
        const agreed = await messages.askUnderLaterPlans(error.problem.later_work);
        return agreed ? post(path, { ...asked, replan_later: true }) : null;
      });
      if (answer) this.draft = null;
      if (answer && route === "replan") {
        const added = body.edits.filter((edit) => edit.op === "add_container").length;
        this.awaited = { path: this.path, revision: answer.revision, added };
      }
      if (answer?.steps) messages.saySaved(answer);
      return answer;
    } finally {
      await refresh();
      this.sending = false;
      document.body.classList.remove("sending");
    }
  }

  /** Check the draft with more edits, and save it if it keeps the rules. */
  async submit(...more) {
    const edits = [...(this.draft?.edits ?? []), ...more];
    this.startMove(null);
    if (this.trial) return this.hold(edits);
    return this.send("edits", { edits }).catch((error) => {
      if (!error.problem?.faults) throw error;
      return this.hold(edits);
    });
  }

  edit = guarded((...edits) => this.submit(...edits));

  /** Make these edits and plan around them, as one revision. In an alternative they only wait. */
  plan(...edits) {
    return this.trial
      ? this.submit(...edits)
      : this.send("replan", { edits: [...this.draftOrders(), ...edits] });
  }

  /** What these edits would come to. Nothing is stored. */
  tryOut(edits, drawn) {
    return post(`${this.path}/edits`, {
      revision: this.page.context.call.revision,
      edits,
      dry_run: true,
      drawn,
    });
  }

  async hold(edits) {
    const { shown } = this.page;
    const outcome = edits.length > 0 && (await this.tryOut(edits, true));
    if (shown !== this.page.shown) return;
    this.draft = outcome ? { edits, outcome } : null;
    this.painter = null;
    say(null);
    this.drawBar();
    this.page.showDraft(outcome ? outcome.drawing : null);
  }

  replan = guarded((edits = []) => this.send("replan", { edits }));

  undo = guarded(async (to) => {
    if (this.draft || this.trial) return this.hold(this.draft?.edits.slice(0, -1) ?? []);
    const saved = await this.send("undo", { to });
    return saved && messages.sayUndone(this.path, saved);
  });

  reopen = guarded(async () => (await messages.askToReopen()) && this.send("reopen", {}));

  /** The draft with its moves as pins, for the planner to find a valid plan around. */
  draftOrders() {
    const { edits = [], outcome } = this.draft ?? {};
    const moved = new Set(
      edits
        .filter(({ op }) => MOVES.includes(op))
        .flatMap((edit) => edit.containers ?? edit.container),
    );
    const boxes = (outcome?.drawing.containers ?? []).filter(
      (box) => moved.has(box.id) && box.departure,
    );
    const [containers, positions] = [boxes.map((box) => box.id), boxes.map((box) => box.departure)];
    const pins = boxes.length ? [{ op: "pin", containers, positions }] : [];
    const ashore = new Set(outcome?.drawing.pins.ashore);
    const holds = (edit) =>
      edit.op !== "leave_ashore" || edit.containers.some((id) => ashore.has(id));
    return [...edits.filter((edit) => !MOVES.includes(edit.op) && holds(edit)), ...pins];
  }

  drawBar() {
    document.body.classList.toggle("moving", Boolean(this.moving));
    put(this.bar, editNotices(this));
  }

  startMove(boxes) {
    this.moving = boxes;
    if (boxes) say(null);
    if (boxes && this.page.viewer.state.when !== "departure")
      this.page.viewer.set({ when: "departure" });
    this.drawBar();
  }

  setPainting(on) {
    this.painter = on ? new Painter(this) : null;
    this.startMove(null);
    this.page.drawHeading();
    this.page.viewer.set({ tab: "plan", when: "departure" });
  }

  startTrial() {
    this.trial = new Trial(this);
    say(null);
    this.page.viewer.set({ tab: "plan", when: "departure" });
    this.page.drawHeading();
  }

  // What follows is asked by the viewer.

  canDrag(box) {
    return this.allowed && !this.painter && box.work !== "discharged";
  }

  /** Whether these cells were for the painter or for a move, and not to be selected. */
  pick(cells) {
    if (this.page.viewer.state.when !== "departure" || !(this.painter || this.moving)) return false;
    if (this.painter) this.painter.stroke(cells);
    else if (cells.length === 1) this.drop(this.moving, cells[0]);
    return true;
  }

  /** The same for a bay's number. */
  pickBay(bay) {
    const blocks = [...new Set(bay.stacks.map((stack) => stack.block))];
    if (this.painter && this.painter.brush !== "block") this.painter.strokeBlocks(blocks);
    else if (this.moving?.length > 1)
      this.edit({ op: "move_to", containers: this.moving.map((box) => box.id), blocks });
    else return false;
    return true;
  }

  drop(boxes, cell) {
    const [box] = boxes;
    const containers = boxes.map((each) => each.id);
    this.page.viewer.plan.picked = new Set(containers);
    if (boxes.length > 1) this.edit({ op: "move_to", containers, blocks: [cell.stack.block] });
    else if (cell.box?.id === box.id) this.startMove(null);
    else if (cell.box && !box.breakbulk)
      this.edit({ op: "swap", container: box.id, other: cell.box.id });
    else
      this.edit({
        op: "move",
        container: box.id,
        position: isTwenty(box) ? cell.twenty : cell.forty,
      });
  }

  actions(boxes) {
    return this.allowed && selectionActions(this, boxes);
  }

  listActions() {
    return this.allowed && button("Add a container…", () => cargoDialog(this));
  }

  ashoreActions() {
    return this.page.rolledList();
  }

  comparePrestow = guarded(async ({ view }) => {
    view.prestow = (await api(`${this.path}/revisions/${view.revision}`)).prestow;
  });

  answerer() {
    const answer = guarded((question, reading) => {
      const edit = { op: "answer", question: question.id, reading };
      return reading ? this.plan(edit) : this.submit(edit);
    });
    return this.allowed && answer;
  }

  tools() {
    const paint = () => this.setPainting(!this.painter);
    return (
      this.allowed &&
      button("Paint the ship", paint, {
        class: "paint",
        "aria-pressed": String(Boolean(this.painter)),
      })
    );
  }

  paint() {
    return this.painter?.paint;
  }

  panel() {
    return this.painter?.panel() ?? this.trial?.panel();
  }

  tabs() {
    return this.page.drawing
      ? [tanksTab(this), pinsTab(this), revisionsTab(this)].filter(Boolean)
      : [];
  }
}
