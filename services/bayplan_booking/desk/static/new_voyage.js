// Creating a voyage, from a voyage file or from a vessel and a list of ports.

import { ApiError, api, post } from "./api.js";
import { html, note } from "./dom.js";
import { field, formDialog, input, select } from "./forms.js";
import { voyageLink } from "./status.js";

const refusal = (detail) => new ApiError(422, { detail });

/** A JSON object in UTF-8 or, as Windows tools save it, in UTF-16. Null if no file is chosen. */
async function readJson(file) {
  if (!file.name) return null;
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  let found;
  try {
    found = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch (error) {
    throw refusal(`${file.name} is not JSON: ${error.message}`);
  }
  if (found?.constructor !== Object) throw refusal(`${file.name} does not hold a JSON object.`);
  return found;
}

/** What is typed or chosen takes the place of what the voyage file says. */
async function voyageFrom(values) {
  const voyage = (await readJson(values.voyage)) ?? {};
  const vessel = (await readJson(values.vessel)) ?? values.registered;
  if (!vessel && typeof voyage.vessel === "string" && voyage.vessel.endsWith(".json")) {
    throw refusal(`The voyage file names the vessel file ${voyage.vessel}. Choose that file too.`);
  }
  const separator = /[,;]/.test(values.ports) ? /[,;]/ : /\s+/;
  const ports = values.ports
    .split(separator)
    .map((port) => port.trim())
    .filter(Boolean);
  return {
    ...voyage,
    ...(values.id.trim() && { id: values.id.trim() }),
    ...(vessel && { vessel }),
    ...(ports.length && { ports }),
    ...(values.loop && { loop: true }),
  };
}

export async function newVoyage() {
  const { vessels } = await api("vessels");
  const jsonFile = (name) => input(name, { type: "file", accept: ".json,application/json" });
  const fields = [
    field("Voyage file", jsonFile("voyage")),
    note("Or fill in the fields. What you fill in replaces what the file says."),
    field("Voyage number", input("id", { placeholder: "V042E" })),
    field("Ports, in order", input("ports", { placeholder: "KRPUS, CNTAO, CNSHA" })),
    field("Vessel file", jsonFile("vessel")),
    vessels.length > 0 && field("Or a registered vessel", select("registered", ["", ...vessels])),
    html("label", {}, input("loop", { type: "checkbox" }), " The ship sails a loop"),
  ];
  formDialog("New voyage", "Create", fields, async (values) => {
    const created = await post("voyages", await voyageFrom(values));
    location.hash = voyageLink(created.id);
  });
}
