// One call on screen: its figures, its notices and its tabs.

import { ashoreReport } from "./ashore.js";
import { seamanshipReport } from "./condition.js";
import { button, figure, html, note, put } from "./dom.js";
import { findingsReport, questionList, warningLine } from "./findings.js";
import { placeOf, search, slotIn } from "./model.js";
import { PlanView } from "./plan_view.js";
import { boxLink, craneReport, keyFigures, notices, shiftReport } from "./reports.js";
import { stabilityReport } from "./stability.js";
import { prestowReport, yardReport } from "./yard.js";

const MATCHES_SHOWN = 8;

export class Viewer {
  scene = null;
  state = { tab: "plan", when: "departure", colour: "pod", unit: "box", zoom: 0 };
  root = html("div", { class: "viewer" });
  finder = html("input", {
    type: "search",
    placeholder: "Find a container or slot",
    "aria-label": "Find a container",
    spellcheck: "false",
    oninput: () => this.find(false),
    onkeydown: (event) => event.key === "Enter" && this.find(true),
  });

  /** `editor` is the live page's part. Without it the plan can only be looked at. */
  constructor(editor) {
    this.editor = editor;
    this.select = this.select.bind(this);
    this.plan = new PlanView(this);
    addEventListener("keydown", (event) => this.onKey(event));
  }

  show(scene) {
    const { state } = this;
    if (this.scene?.panels.length !== scene.panels.length) state.panel = null;
    if (this.scene?.view.call !== scene.view.call || this.scene.voyage !== scene.voyage) {
      state.only = null;
      this.plan.list.chosen = {};
    }
    if (!scene.view.warnings.some((each) => each.rule === state.rule)) state.rule = null;
    if (scene.unplanned || this.scene?.unplanned)
      state.when = scene.unplanned ? "arrival" : "departure";
    this.scene = scene;
    this.set({});
  }

  /** Change the state and draw it. The keyboard's focus stays on the same control. */
  set(change) {
    const { scene, state, plan } = this;
    const stays = !("panel" in change || "zoom" in change);
    const scrolled = stays ? [plan.canvas.scrollLeft, plan.canvas.scrollTop] : [0, 0];
    Object.assign(state, change);
    const focused = this.root.contains(document.activeElement) ? document.activeElement : null;
    const tabs = this.tabs();
    const current = tabs.find((tab) => tab.id === state.tab) ?? tabs[0];
    const buttons = tabs.map((tab) =>
      button(
        [tab.label, tab.count > 0 && html("span", { class: "count" }, figure(tab.count))],
        () => this.set({ tab: tab.id }),
        { role: "tab", "aria-selected": String(tab === current) },
      ),
    );
    const light = (rule) =>
      this.set({ rule: rule === state.rule ? null : rule, tab: "plan", when: "departure" });
    put(
      this.root,
      !scene.unplanned && [
        questionList(scene.view.questions, this.editor?.answerer()),
        keyFigures(scene),
        notices(scene),
        warningLine(scene.view, state.rule, light),
      ],
      html(
        "div",
        { class: "tab-row" },
        html("div", { class: "tabs", role: "tablist" }, buttons),
        this.finder,
      ),
      html("div", { role: "tabpanel" }, current.draw()),
    );
    plan.fit();
    plan.canvas.scrollTo(...scrolled);
    const same = (each) => each.textContent === focused.textContent;
    if (focused) {
      const control = focused.isConnected
        ? focused
        : [...this.root.querySelectorAll("button")].find(same);
      control?.focus({ preventScroll: true });
    }
  }

  tabs() {
    const { scene, select } = this;
    const { shifts, left_ashore, warnings, rehandles, prestow_slots } = scene.view;
    const tab = (label, draw, count) => ({ id: label.toLowerCase(), label, draw, count });
    const rolledList = () => this.editor?.ashoreActions();
    const drawn = [
      tab("Plan", () => this.plan.draw(false)),
      tab("Cargo", () => this.plan.draw(true)),
    ];
    if (scene.unplanned) return drawn;
    return [
      ...drawn,
      tab("Warnings", () => findingsReport(scene), warnings.length),
      tab("Shifts", () => shiftReport(scene, select), shifts.length),
      tab("Ashore", () => ashoreReport(scene, select, rolledList()), left_ashore.length),
      tab("Stability", () => stabilityReport(scene)),
      tab("Seamanship", () => seamanshipReport(scene)),
      tab("Cranes", () => craneReport(scene)),
      ...(rehandles ? [tab("Yard", () => yardReport(scene, select), rehandles.length)] : []),
      ...(prestow_slots ? [tab("Pre-stow", () => this.prestow())] : []),
      ...(this.editor?.tabs() ?? []),
    ];
  }

  /** The live page asks for the comparison only now, since it takes judging the ship many times. */
  prestow() {
    const { scene, select } = this;
    if (scene.view.prestow) return prestowReport(scene, select);
    if (!scene.view.revision || !scene.view.ready)
      return note("Only a valid plan that is saved is compared with the pre-stow.");
    this.editor
      .comparePrestow(scene)
      .then(() => scene.view.prestow && scene === this.scene && this.set({}));
    return html("progress", {});
  }

  open(panel) {
    this.set({ panel: panel?.index ?? null });
  }

  openAt(position) {
    this.open(placeOf(this.scene, position).panel);
  }

  /** Go to a container: to the condition that has it, and to its bay if one is open. */
  select(id) {
    const { state, plan } = this;
    const box = this.scene.boxes.get(id);
    const when = [state.when, "departure", "arrival"].find((each) => box[each]) ?? "departure";
    const panel =
      state.panel != null && box[when] ? placeOf(this.scene, box[when]).panel?.index : state.panel;
    if (when !== state.when || panel !== state.panel || !plan.area.isConnected)
      this.set({ tab: state.tab === "cargo" ? "cargo" : "plan", when, panel });
    plan.pick([id]);
    plan.canvas.querySelector(".selected")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  find(takeFirst) {
    const text = this.finder.value.trim();
    const [found, slot] = [search(this.scene, text), slotIn(text)];
    if (found.length === 1 || (takeFirst && found.length)) return this.select(found[0].id);
    const more = found.length - MATCHES_SHOWN;
    const free = slot && placeOf(this.scene, slot).panel;
    const place = (box) => box.departure ?? (box.arrival ? `from ${box.arrival}` : "ashore");
    const matches = html(
      "section",
      { class: "matches", role: "status" },
      !found.length &&
        (free
          ? note(
              `No container has slot ${slot}. `,
              button("Open its bay", () => this.open(free), { class: "link" }),
            )
          : note(`No container at this call matches “${text}”.`)),
      found
        .slice(0, MATCHES_SHOWN)
        .map((box) => html("div", {}, boxLink(box.id, this.select), place(box))),
      more > 0 && note(`and ${figure(more)} more`),
    );
    if (!this.plan.area.isConnected) this.set({ tab: "plan" });
    return this.plan.pick([], false, text ? matches : null);
  }

  onKey(event) {
    const typing = event.target.closest?.("input, select, textarea, dialog");
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    if (typing || modified || !this.plan.area.isConnected) return;
    const { panel, when } = this.state;
    const { panels, unplanned } = this.scene;
    const turn = (step) => panel != null && panels[panel + step] && this.open(panels[panel + step]);
    const action = {
      "/": () => this.finder.select(),
      a: () =>
        unplanned || this.set({ when: when === "arrival" ? "departure" : "arrival", only: null }),
      ArrowLeft: () => turn(-1),
      ArrowRight: () => turn(1),
      Escape: () => (this.plan.picked.size ? this.plan.pick([]) : this.open(null)),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}
