// What more she can take from each port to come. It is worked out when the page is opened.

import { ApiError, api, resultOf, voyagePath } from "./api.js";
import { button, card, choice, figure, html, note, put, table } from "./dom.js";
import { errorNotice } from "./forms.js";
import { isBusy } from "./status.js";

const KINDS = { teu: "TEU", tonnes: "Tonnes", reefers: "Reefers" };

function pairTable(pairs) {
  const cells = ({ free, limit_in_words, leg }) => [
    html("b", { class: !free && "over" }, figure(free)),
    [limit_in_words, html("small", {}, ` ${leg.from} to ${leg.to}`)],
  ];
  return table(
    ["To", ...Object.values(KINDS).flatMap((kind) => [`#${kind}`, "Ended by"])],
    pairs.map((pair) => [
      pair.pod + (pair.next_round ? "*" : ""),
      ...Object.keys(KINDS).flatMap((kind) => cells(pair[kind])),
    ]),
  );
}

function roomAnswer({ pairs, notes, warnings, complete }) {
  const calls = Object.fromEntries(pairs.map(({ call, pol }) => [call, `${call + 1} ${pol}`]));
  const root = html("div", {});
  const show = (call) => {
    const hadFocus = root.contains(document.activeElement);
    put(
      root,
      html("div", { class: "load-ports" }, "From", choice("Load port", calls, call, show)),
      pairTable(pairs.filter((pair) => String(pair.call) === call)),
    );
    if (hadFocus) root.querySelector("[aria-pressed=true]").focus();
  };
  if (pairs.length) show(Object.keys(calls)[0]);
  else if (complete) put(root, note("She has no leg left to sail."));
  return [
    html("div", { class: "notice forecast" }, html("b", {}, "Not firm. "), notes.join(" ")),
    warnings.map((warning) => html("div", { class: "notice busy" }, warning)),
    root,
  ];
}

export function roomPage(voyage) {
  const content = html("div", {}, note("Waiting for the calls that are being planned…"));
  const ask = async () => {
    put(content, html("progress", {}), note("Loading each leg full, on trial…"));
    try {
      put(content, roomAnswer(await resultOf(await api(`${voyagePath(voyage.id)}/room`))));
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      put(content, errorNotice(error), button("Try again", ask));
    }
  };
  if (!isBusy(voyage)) ask();
  return html("div", { class: "study" }, card("What more she can take", content));
}
