// All voyages, with the status of each call.

import { api } from "./api.js";
import { button, html, note, put, table } from "./dom.js";
import { errorNotice, guarded } from "./forms.js";
import { newVoyage } from "./new_voyage.js";
import { isBusy, kindOf, stateText, stateWord, voyageLink } from "./status.js";

const PAGE_SIZE = 50;

const callChips = (voyage) =>
  html(
    "div",
    { class: "chips" },
    voyage.calls.map((call) =>
      html(
        "a",
        { class: kindOf(call), href: voyageLink(voyage.id, call.call), title: stateText(call) },
        html("b", {}, call.port),
        stateWord(call),
      ),
    ),
  );

export class VoyageList {
  root = html("main", {});

  open({ mayPlan, refresh }) {
    Object.assign(this, { mayPlan, again: refresh, starts: [null], seen: null });
    put(this.root);
  }

  async refresh(current) {
    const found = await api("voyages", { query: { limit: PAGE_SIZE, after: this.starts.at(-1) } });
    const seen = JSON.stringify(found);
    if (!current() || seen === this.seen) return;
    Object.assign(this, { seen, busy: found.voyages.some(isBusy) });
    this.draw(found);
  }

  draw({ voyages, next }) {
    const turn = (label, starts) =>
      button(label, () => {
        this.starts = starts;
        this.again();
      });
    const rows = voyages.map((voyage) => [
      html("a", { href: voyageLink(voyage.id) }, html("b", {}, voyage.id)),
      voyage.vessel,
      callChips(voyage),
    ]);
    put(
      this.root,
      html(
        "div",
        { class: "call-heading" },
        html("h2", {}, "Voyages"),
        html(
          "div",
          { class: "actions" },
          this.starts.length > 1 && turn("Previous", this.starts.slice(0, -1)),
          next && turn("Next", [...this.starts, voyages.at(-1).id]),
          this.mayPlan && button("New voyage", guarded(newVoyage), { class: "primary" }),
        ),
      ),
      html(
        "section",
        { class: "card voyages" },
        rows.length ? table(["Voyage", "Vessel", "Calls"], rows) : note("There is no voyage yet."),
      ),
    );
  }

  fail(error) {
    this.seen = null;
    put(this.root, errorNotice(error));
  }
}
