// One voyage: its calls across the top, and under them a call or a study of the voyage.

import { allocationsPage } from "./allocations.js";
import { api, voyagePath } from "./api.js";
import { CallPage } from "./call_page.js";
import { counted, html, put } from "./dom.js";
import { errorNotice } from "./forms.js";
import { callStrip } from "./frame.js";
import { Outlook } from "./outlook.js";
import { quotePage } from "./quote.js";
import { roomPage } from "./room.js";
import { isBusy, kindOf, stateText, voyageLink } from "./status.js";

const STUDIES = {
  outlook: "Outlook",
  quote: "Quote",
  room: "Free room",
  allocations: "Allocations",
};

export class VoyagePage {
  bar = html("div", { class: "voyage-bar" });
  strip = html("div", {});
  body = html("main", {});
  root = html("div", {}, this.strip, this.body);
  callPage = new CallPage();

  open({ id, part, mayPlan, refresh }) {
    if (id !== this.id) {
      for (const node of [this.bar, this.strip, this.body]) put(node);
      this.outlook = new Outlook(id, refresh);
      this.quote = null;
    }
    Object.assign(this, { id, part, mayPlan, again: refresh, seen: null });
  }

  async refresh(current) {
    const voyage = await api(voyagePath(this.id));
    if (!current()) return;
    this.busy = isBusy(voyage);
    this.outlook.follow(voyage);
    const seen = JSON.stringify([voyage, this.outlook.state, this.outlook.epoch]);
    if (seen === this.seen) return;
    // A failure is the first thing to see, and then the latest call. The choice then stays.
    const { calls } = voyage;
    const usual =
      calls.find((call) => call.state === "failed") ??
      calls.findLast((call) => call.revision) ??
      calls[0];
    const study = this.mayPlan && Object.hasOwn(STUDIES, this.part);
    const call = study ? null : (calls.find((each) => String(each.call) === this.part) ?? usual);
    if (call) this.part = String(call.call);
    this.drawFrame(voyage, call);
    const { mayPlan, outlook, again: refresh } = this;
    if (call && !this.callPage.root.isConnected) put(this.body);
    if (call) await this.callPage.load({ voyage, call, mayPlan, outlook, refresh }, current);
    const content = call ? this.callPage.root : await this.studyPage(voyage);
    if (!current()) return;
    if (this.body.firstChild !== content) put(this.body, content);
    this.callPage.viewer.plan.fit();
    this.seen = seen;
  }

  studyPage(voyage) {
    if (this.part === "outlook") return this.outlook.page(voyage);
    if (this.part === "quote") return (this.quote ??= quotePage(voyage));
    return this.part === "room" ? roomPage(voyage) : allocationsPage(voyage);
  }

  drawFrame(voyage, call) {
    const link = (part, label) =>
      html(
        "a",
        { href: voyageLink(voyage.id, part), "aria-current": this.part === part && "page" },
        label,
      );
    put(
      this.bar,
      html("h1", {}, voyage.id),
      html("span", {}, voyage.vessel),
      this.mayPlan && Object.entries(STUDIES).map((study) => link(...study)),
    );
    const entries = voyage.calls.map((each) => {
      const ahead = !each.revision && this.outlook.rowOf(each.call);
      const { port, call: number } = each;
      if (!ahead) return { port, number, kind: kindOf(each), text: stateText(each) };
      const text = ahead.feasible ? counted(ahead.shifts, "shift") : "no valid plan";
      return { port, number, kind: "forecast", text: `not firm: ${text}` };
    });
    // A call's own page says it beside the plan.
    const checks = !call && voyage.calls.find((each) => each.checks)?.checks;
    const scrolled = this.strip.firstChild?.scrollLeft ?? 0;
    put(
      this.strip,
      callStrip(entries, call?.call, (at) => (location.hash = voyageLink(voyage.id, at))),
      checks && html("p", { class: "note checks-made" }, checks),
    );
    this.strip.firstChild.scrollLeft = scrolled;
  }

  fail(error) {
    this.seen = null;
    put(this.strip);
    put(this.body, errorNotice(error));
  }
}
