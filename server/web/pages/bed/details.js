/** The metrics that raise no alarm, in groups, so that the numbers above the tabs stay few. */

import { glanceMetricsOf, metricsOf } from "../lib/catalog.js";
import { ViewList, el } from "../lib/dom.js";
import { NumberView, groupPressures } from "../lib/numbers.js";
import { asMetric } from "../lib/parameters.js";

/** @import {Bed, Metric} from "../lib/types.js" */
/** @import {Reading} from "../lib/numbers.js" */

/**
 * @typedef {{title: string, note: string, names: RegExp}} Group
 * @typedef {{title: string, note: string, readings: Reading[]}} Card
 */

/**
 * A metric belongs to the first group that has its name.
 * @type {Group[]}
 */
const GROUPS = [
  {
    title: "Our analysis",
    note: "Counted here from the monitor's waves. The numbers above are the monitor's own.",
    names: /^analysed_/,
  },
  {
    title: "From the monitor",
    note: "Under the monitor's own names and units. Only the monitor alarms for these.",
    names: /^parameter /,
  },
  {
    title: "Estimated pressure",
    note: "Carried forward from the last reading by the pulse's timing. It has no limit alarms.",
    names: /^(estimated_bp_|bp_calibration_)/,
  },
  {
    title: "Second sources",
    note: "Also measured, but not the source of the number above. These raise no alarm.",
    names: /^art_|_bp_|_resp_rate$/,
  },
  {
    title: "Beat to beat",
    note: "How much the pulse changes with breathing and from one beat to the next.",
    names: /_variation$|_variability$/,
  },
  {
    title: "The finger's circulation",
    note: "Measured in the finger. It need not hold for the rest of the body.",
    names: /^(venous_|pulse_volume|vasoconstrictions)/,
  },
  {
    title: "The pulse's travel",
    note: "How fast the pulse moves.",
    names: /^(pulse_arrival|wave_velocity|reflection_)/,
  },
  {
    title: "The second probe",
    note: "How the pulse at the second site compares with that at the first.",
    names: /^site_/,
  },
  { title: "Other", note: "", names: /./ },
];

/**
 * A source's own metric is worth a row only while it has a value that the headline does not show.
 * @param {Bed} bed
 * @param {Metric} metric
 */
function addsNothing({ sources, vitals }, { name, headline }) {
  return headline !== null
    && (sources[name] === sources[headline] || typeof vitals[name] !== "number");
}

/**
 * @param {Bed} bed
 * @returns {Reading[]}
 */
function parametersOf(bed) {
  return bed.parameters.map((parameter) => {
    const { value, reason, measured_ms: measuredMs } = parameter;
    const metric = asMetric(parameter, value === null ? [] : [value]);
    const own = {
      vitals: { [metric.name]: value },
      reasons: { [metric.name]: reason },
      measured_ms: { [metric.name]: measuredMs },
    };
    return { metrics: [metric], bed: { ...bed, ...own }, alarms: [] };
  });
}

/**
 * @param {Bed} bed
 * @returns {Card[]} none of them empty, and the investigational ones last
 */
function cardsOf(bed) {
  const above = glanceMetricsOf(bed);
  const shown = metricsOf(bed)
    .filter((metric) => !above.includes(metric) && !addsNothing(bed, metric));
  const readings = [...groupPressures(shown).map((metrics) => ({ metrics, bed, alarms: [] })),
    ...parametersOf(bed)];
  return [false, true].flatMap((investigational) => GROUPS.map((group) => ({
    title: investigational ? `${group.title}: investigational` : group.title,
    note: investigational
      ? `Not validated in patients. Do not treat on these. ${group.note}`
      : group.note,
    readings: readings.filter(({ metrics: [first] }) => first.investigational === investigational
      && GROUPS.find(({ names }) => names.test(first.name)) === group),
  }))).filter((card) => card.readings.length > 0);
}

/** @param {Card} first */
function cardView({ title, note }) {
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
    const cards = new ViewList(element, (/** @type {Card} */ { title }) => title, cardView);
    return { element, show: (bed) => cards.show(cardsOf(bed)) };
  },
};
