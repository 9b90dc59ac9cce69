// Adding a container to the load list, or changing one.

import { html, note } from "./dom.js";
import { field, formDialog, input, select } from "./forms.js";

// What the drawing says of a container besides its own facts.
const DRAWN = ["arrival", "departure", "unchecked", "as_booked"];
const SIZES = ["22G1", "42G1", "45G1", "L5G1", "22R1", "45R1", "22T1", "42P1", "42U1"];
const PRIORITIES = [["", "none"], ["1", "1, rolled last"], "2", "3", "4", ["5", "5, rolled first"]];
const SIDES = { top_cm: "Over-height", left_cm: "Over to port", right_cm: "Over to starboard" };

function bookedFacts(scene, id) {
  const drawn = scene.view.containers.find((each) => each.id === id);
  const facts = Object.entries({ ...drawn, ...drawn.as_booked });
  return Object.fromEntries(facts.filter(([name]) => !DRAWN.includes(name)));
}

/** `old` with what is typed. What the form does not show stays as it was. */
function typedFacts(values, old) {
  const text = (name) => values[name].trim() || null;
  const number = (name) => (values[name] === "" ? null : Number(values[name]));
  const [first, ...others] = old.dg ?? [];
  const [imdg_class, un_number] = [text("imdg_class"), text("un_number")];
  const same = first?.imdg_class === imdg_class && (first.un_number ?? null) === un_number;
  const entry = same ? first : (imdg_class || un_number) && { imdg_class, un_number };
  const sides = Object.keys(SIDES).map((side) => [side, number(side)]);
  const oversize = { ...old.oversize, ...Object.fromEntries(sides) };
  return {
    ...old,
    id: old.id ?? values.id.trim(),
    pod: values.pod,
    size_type: text("size_type"),
    weight_kg: number("weight_kg"),
    vgm: number("weight_kg") === old.weight_kg ? old.vgm : null,
    reefer: Boolean(values.reefer),
    temperature_c: number("temperature_c"),
    operator: text("operator"),
    value: number("value"),
    priority: number("priority"),
    must_go: Boolean(values.must_go),
    dg: [entry, ...others].filter(Boolean),
    oversize: Object.values(oversize).some(Boolean) ? oversize : null,
  };
}

export function cargoDialog(editor, box) {
  const { scene } = editor.page;
  const old = box ? bookedFacts(scene, box.id) : {};
  const number = (name, value, more) =>
    input(name, { type: "number", step: "any", value, ...more });
  const live = input("reefer", { type: "checkbox", checked: Boolean(old.reefer) });
  const oninput = ({ target }) => (live.checked ||= target.value !== "");
  const fields = html(
    "div",
    { class: "fields" },
    field("Number", input("id", { required: true, value: old.id, readonly: Boolean(box) })),
    field("Discharge port", select("pod", scene.view.due, old.pod)),
    field(
      "Size-type",
      input("size_type", { required: true, value: old.size_type ?? "42G1", list: "sizes" }),
    ),
    html(
      "datalist",
      { id: "sizes" },
      SIZES.map((value) => html("option", { value })),
    ),
    field(
      "Gross weight, kg",
      number("weight_kg", old.weight_kg, { required: true, min: 1, placeholder: "24500" }),
    ),
    field("Temperature, °C", number("temperature_c", old.temperature_c, { oninput })),
    field("Live reefer", live),
    field("IMDG class", input("imdg_class", { value: old.dg?.[0].imdg_class })),
    field("UN number", input("un_number", { value: old.dg?.[0].un_number })),
    field("Operator", input("operator", { value: old.operator })),
    field("Value", number("value", old.value, { min: 0 })),
    field("Priority", select("priority", PRIORITIES, String(old.priority ?? ""))),
    field("Must go", input("must_go", { type: "checkbox", checked: Boolean(old.must_go) })),
    Object.entries(SIDES).map(([side, label]) =>
      field(`${label}, cm`, number(side, old.oversize?.[side], { min: 0 })),
    ),
  );
  const others =
    old.dg &&
    note(
      "Another class or UN number replaces that whole entry, with its subsidiary hazards. ",
      old.dg.length > 1 && "Its other entries stay as they are.",
    );
  formDialog(
    box ? `Change ${box.id}` : "Add a container",
    box ? "Change" : "Add and plan",
    [fields, others],
    (values) => {
      const facts = typedFacts(values, old);
      const edit = { op: box ? "change_container" : "add_container", facts };
      // One that has its slot keeps it if it may. Any other needs the planner.
      const keepsSlot = box && (old.size_type[0] === "2") === (facts.size_type[0] === "2");
      const seeksSlot = box && !box.departure && facts.must_go && !old.must_go;
      return keepsSlot && !seeksSlot ? editor.submit(edit) : editor.plan(edit);
    },
  );
}
