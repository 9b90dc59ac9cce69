// Sending a terminal's file for a call.

import { api, callPath, voyagePath } from "./api.js";
import { counted, html } from "./dom.js";
import { field, formDialog, input, remarkTable, say, select } from "./forms.js";

/** What a file can be for this call, each with its request. */
function purposes(voyage, call, mayPlan) {
  const [whole, own] = [voyagePath(voyage.id), callPath(voyage.id, call.call)];
  const started = voyage.calls.some((each) => each.revision);
  return [
    {
      label: `The load list for ${call.port}`,
      method: "POST",
      path: `${whole}/cutoffs`,
      cutoff: true,
    },
    mayPlan &&
      !started && {
        label: `The BAPLIE on arrival at ${voyage.ports[0]}`,
        method: "PUT",
        path: `${whole}/arrival`,
      },
    call.revision && {
      label: `The BAPLIE as the ship sailed from ${call.port}`,
      method: "PUT",
      path: `${own}/departure`,
    },
    mayPlan && { label: "The forecast for later calls", method: "PUT", path: `${whole}/forecast` },
  ].filter(Boolean);
}

function report(name, { changed, warnings = [], differences = [] }) {
  const remarks = [
    ...warnings,
    ...differences.map((each) => ({ where: "Against the plan", message: each.message })),
  ];
  say(
    remarks.length ? "busy" : "ready",
    changed === false ? `${name} changes nothing.` : `${name} is accepted.`,
    remarks.length > 0 && [` ${counted(remarks.length, "remark")}:`, remarkTable(remarks)],
  );
}

export function upload({ voyage, call, mayPlan, outlook, refresh }) {
  const offered = purposes(voyage, call, mayPlan);
  const builtOn = mayPlan && voyage.calls.some((later) => later.call > call.call && later.revision);
  const fields = [
    field(
      "File",
      input("file", { type: "file", required: true }),
      "BAPLIE, COPRAR, MOVINS, CSV, XLSX, XLS or JSON",
    ),
    field(
      "It is",
      select(
        "purpose",
        offered.map((purpose, at) => [at, purpose.label]),
      ),
    ),
    field("Weights", select("weight_unit", [["", "As the file says"], "kg", "t"])),
    field("Code page", input("encoding", { placeholder: "As the file says, or such as cp1251" })),
    builtOn &&
      html("label", {}, input("later", { type: "checkbox" }), " Plan the later calls again"),
  ];
  formDialog("Upload a file", "Send", fields, async ({ file, purpose, later, ...reading }) => {
    const { method, path, cutoff } = offered[purpose];
    const query = { ...reading, ...(cutoff && { call: call.call, replan_later: later && true }) };
    report(file.name, await api(path, { method, query, file }));
    outlook.forget();
    refresh();
  });
}
