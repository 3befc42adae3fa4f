/** The metrics that raise no alarm, in groups, so that the numbers above the tabs stay few. */

import { glanceMetricsOf, metricsOf } from "../lib/catalog.js";
import { ViewList, el } from "../lib/dom.js";
import { NumberView, groupPressures } from "../lib/numbers.js";

/** @import {Bed, Metric} from "../lib/types.js" */
/** @import {Reading} from "../lib/numbers.js" */

/**
 * @typedef {{title: string, note: string, holds: (metric: Metric) => boolean}} Group
 * @typedef {{group: Group, readings: Reading[]}} Card
 */

/** @param {RegExp} pattern */
function named(pattern) {
  return (/** @type {Metric} */ { name, investigational }) =>
    !investigational && pattern.test(name);
}

/**
 * A metric belongs to the first group that holds it.
 * @type {Group[]}
 */
const GROUPS = [
  {
    title: "Beat to beat",
    note: "How much the pulse changes with breathing and from one beat to the next.",
    holds: named(/_variation$|_variability$/),
  },
  {
    title: "The finger's circulation",
    note: "Measured in the finger. It need not hold for the rest of the body.",
    holds: named(/^(venous_|pulse_volume|vasoconstrictions)/),
  },
  {
    title: "The pulse's travel",
    note: "How fast the pulse moves, and a pressure estimated from that once it is calibrated.",
    holds: named(/^(pulse_arrival|wave_velocity|reflection_|bp_)/),
  },
  {
    title: "The second probe",
    note: "How the pulse at the second site compares with that at the first.",
    holds: named(/^site_/),
  },
  { title: "Other", note: "", holds: named(/./) },
  {
    title: "Investigational",
    note: "Not validated in patients. Do not treat on these.",
    holds: ({ investigational }) => Boolean(investigational),
  },
];

/**
 * @param {Bed} bed
 * @returns {Card[]} none of them empty
 */
function cardsOf(bed) {
  const above = glanceMetricsOf(bed);
  const readings = groupPressures(metricsOf(bed).filter((metric) => !above.includes(metric)))
    .map((metrics) => ({ metrics, bed, alarms: [] }));
  return GROUPS.map((group) => ({
    group,
    readings: readings.filter(({ metrics }) =>
      GROUPS.find(({ holds }) => holds(metrics[0])) === group),
  })).filter((card) => card.readings.length > 0);
}

/** @param {Card} first */
function cardView({ group: { title, note } }) {
  const rows = el("div", { class: "rows" });
  const numbers = new ViewList(rows, (/** @type {Reading} */ { metrics }) => metrics[0].name,
    (reading) => new NumberView(reading));
  return {
    element: el("section", { class: "card" },
      el("h3", {}, title), rows, el("small", { class: "quiet" }, note)),
    show: (/** @type {Card} */ { readings }) => numbers.show(readings),
  };
}

/** @type {import("./panels.js").PanelKind} */
export const detailsPanel = {
  name: "details",
  label: "Details",
  offered: (bed) => bed.patient !== null && cardsOf(bed).length > 0,

  create() {
    const element = el("div", { id: "details" });
    const cards = new ViewList(element, (/** @type {Card} */ { group }) => group.title, cardView);
    return { element, show: (bed) => cards.show(cardsOf(bed)) };
  },
};
