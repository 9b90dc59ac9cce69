// A call's view, indexed for drawing.

export const isTwenty = (box) => box.size_type[0] === "2";
export const isFortyFive = (box) => "L59".includes(box.size_type[0]);
export const isHighCube = (box) =>
  "4DM56EFNP".includes(box.size_type[1]) || /^[24]999$/.test(box.size_type);
export const lengthOf = (box) => (isTwenty(box) ? 20 : isFortyFive(box) ? 45 : 40);
export const classesOf = (box) => [...new Set(box.dg?.map((entry) => entry.imdg_class))];
export const isOutOfGauge = (box) => Object.values(box.oversize ?? {}).some((cm) => cm > 0);

/** The views of a packed document's calls; see packing.py. */
export function unpack(packed) {
  const container = (number, places) => {
    const [id, kind, weight_kg] = packed.containers[number];
    return { id, weight_kg, ...packed.kinds[kind], ...places };
  };
  const changed = (before, { off, on }) => {
    const after = { ...before, ...on };
    for (const number of off) delete after[number];
    return after;
  };
  let last = {};
  return packed.calls.map((call) => {
    const arrived = changed(last, call.arrival);
    const sailed = (last = changed(arrived, call.departure));
    const containers = () => {
      const found = new Map();
      for (const number of [...Object.keys({ ...arrived, ...sailed }), ...call.on_quay]) {
        const id = packed.containers[number][0];
        const arrival = arrived[number] ?? found.get(id)?.arrival;
        const departure = sailed[number] ?? found.get(id)?.departure;
        found.set(id, container(number, { arrival, departure }));
      }
      return [...found.values()];
    };
    return {
      ...call,
      get containers() {
        return containers();
      },
    };
  });
}

/** What happens to a container at this call. */
function workOf(box, shifted) {
  if (shifted) return "shifted";
  if (box.arrival) return box.departure ? "stays" : "discharged";
  return box.departure ? "loaded" : "ashore";
}

/** `firm` is false for a call planned on the forecast. */
export function makeScene(voyage, ship, view, firm = true) {
  const shifts = new Map(view.shifts.map((shift) => [shift.id, shift]));
  const ashore = new Map(view.left_ashore.map((entry) => [entry.id, entry]));
  const pins = new Map(Object.entries(view.pins.slots));
  const named = (breaches) => new Set(breaches.flatMap((breach) => breach.containers ?? []));
  const [faulty, warned] = [named(view.faults), named(view.warnings)];
  const boxes = new Map();
  const at = { arrival: new Map(), departure: new Map() };
  // Breakbulk takes many slots, and shares them with the flats that carry it.
  const pieces = { arrival: new Map(), departure: new Map() };
  const aboard = { arrival: [], departure: [] };
  for (const facts of view.containers) {
    const { id } = facts;
    const box = { ...facts, shift: shifts.get(id), ashore: ashore.get(id), pin: pins.get(id) };
    box.work = workOf(box, box.shift);
    box.faulty = faulty.has(id);
    box.warned = warned.has(id);
    const [lowestTier, share] = view.lashing[box.departure?.slice(0, 5)] ?? [];
    if (Number(box.departure?.slice(5)) >= lowestTier) box.lashing = share;
    boxes.set(id, box);
    for (const when of ["arrival", "departure"].filter((each) => box[each])) {
      aboard[when].push(box);
      if (box.breakbulk) for (const slot of view.pieces[when][id]) pieces[when].set(slot, box);
      else at[when].set(box[when], box);
    }
  }
  const halves =
    [...boxes.values()].some(isTwenty) ||
    Object.values(pieces).some((slots) => [...slots.keys()].some((slot) => slot[2] % 2)) ||
    ship.bays.some((bay) => bay.stacks.some((s) => s.only_end || s.no_fore || s.no_aft));
  const panels = panelsOf(ship, halves);
  return { voyage, ship, view, firm, boxes, at, pieces, aboard, halves, panels };
}

/** The ship as she comes to a call that has no plan yet. */
export function arrivalScene({ voyage, ship, ...view }) {
  const nothing = { shifts: [], left_ashore: [], faults: [], warnings: [], rules: [], lashing: {} };
  const pins = { slots: {}, blocks: {}, empty: [], blocked: [] };
  return { ...makeScene(voyage, ship, { ...view, ...nothing, pins }), unplanned: true };
}

/**
 * The cross-sections, fore to aft. With 20 ft cargo or single 20 ft slots a bay has two, as on any
 * general plan: a 40 ft is drawn in the fore one, and crossed off in the aft one.
 */
function panelsOf(ship, halves) {
  const panels = [];
  for (const bay of ship.bays) {
    for (const end of halves ? ["fore", "aft"] : ["fore"]) {
      const stacks = bay.stacks.filter((stack) => (stack.only_end ?? end) === end);
      const half = bay.number + (end === "fore" ? -1 : 1);
      const [own, whole] = [half, bay.number].map((number) => String(number).padStart(2, "0"));
      const forties = end === "fore" && stacks.some((stack) => !stack.only_end);
      const title = !halves ? whole : forties ? `${own} (${whole})` : own;
      if (stacks.length) panels.push({ index: panels.length, bay, end, half, stacks, title });
    }
  }
  return panels;
}

/** The {panel, stack} in which a position is drawn. */
export function placeOf(scene, position) {
  const number = Number(position.slice(0, 3));
  const [row, tier] = [Number(position.slice(3, 5)), Number(position.slice(5))];
  for (const panel of scene.panels) {
    if (panel.bay.number !== number && panel.half !== number) continue;
    const stack = panel.stacks.find((each) => each.row === row && each.tiers.includes(tier));
    if (stack) return { panel, stack };
  }
  return {};
}

/** The block of a position, such as "006-0-deck". */
export const blockAt = (scene, position) => placeOf(scene, position).stack?.block;

/** A hatch ("006-0") or one of its blocks, as a planner says it: "bay 06, rows 04 to 00". */
export function spaceName(ship, id) {
  const [number, hatch, side] = id.split("-");
  const all = ship.bays.find((bay) => bay.number === Number(number))?.stacks ?? [];
  const own = all.filter((stack) => stack.block.startsWith(`${number}-${hatch}-${side ?? ""}`));
  const rows = own.toSorted((a, b) => a.tcg_m - b.tcg_m).map((s) => String(s.row).padStart(2, "0"));
  const span = rows[0] === rows.at(-1) ? `row ${rows[0]}` : `rows ${rows[0]} to ${rows.at(-1)}`;
  const level = { deck: " on deck", hold: " in the hold" }[side] ?? "";
  return `bay ${String(Number(number)).padStart(2, "0")}${level}, ${span}`;
}

/** A slot as the service names it, from 140382, 14 03 82 or 0140382. Null if it is none. */
export function slotIn(text) {
  const digits = text.replace(/[\s./-]/g, "");
  return /^\d{6,8}$/.test(digits) ? digits.padStart(7, "0") : null;
}

/** Containers in that slot, or whose number holds `text`, whatever its case and spacing. */
export function search(scene, text) {
  const bare = (name) => name.replace(/[\s-]/g, "").toUpperCase();
  const [wanted, slot] = [bare(text), slotIn(text)];
  if (!wanted) return [];
  const all = [...scene.boxes.values()];
  const rank = (box) =>
    bare(box.id) === wanted || box.departure === slot ? 2 : +(box.arrival === slot);
  return all
    .filter((box) => rank(box) || bare(box.id).includes(wanted))
    .sort((a, b) => rank(b) - rank(a));
}
