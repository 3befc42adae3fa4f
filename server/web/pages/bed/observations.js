/** What a nurse observes and enters, and the NEWS2 that follows from it. */

import { changePatient } from "../lib/actions.js";
import { call } from "../lib/api.js";
import { metricNamed } from "../lib/catalog.js";
import { el } from "../lib/dom.js";
import { choiceField, numberField } from "../lib/form.js";
import { formatDuration, formatName, formatValue } from "../lib/format.js";
import { PART_LABELS, news2Total, news2Verdict } from "../lib/news2.js";
import { may } from "../lib/session.js";
import { table } from "../lib/table.js";
import { BedForm, cardPanel } from "./bed-form.js";

/** @import {Bed} from "../lib/types.js" */
/** @import {Edit} from "./bed-form.js" */

/** @type {Edit} */
const OBSERVE = {
  id: "observations",
  title: "New observations",
  submit: "Record",
  fields: () => [
    numberField("Temperature, °C", "temperature"),
    numberField("Respiration, /min", "resp_rate"),
    numberField("Arm cuff systolic", "bp_sys"),
    numberField("Arm cuff diastolic", "bp_dia"),
    choiceField("Breathing", "oxygen", [["", ""], ["air", "Air"], ["oxygen", "Oxygen"]]),
    choiceField("Consciousness", "consciousness", [["", ""], ["alert", "Alert"],
      ["confused", "Newly confused"], ["voice", "Responds to voice"], ["pain", "Responds to pain"],
      ["unresponsive", "Unresponsive"]]),
  ],
  send(values, { id, revision }) {
    const entered = Object.entries(values).filter(([, text]) => text !== "")
      .map(([name, text]) => [name, Number.isNaN(Number(text)) ? text : Number(text)]);
    return call("POST", `/beds/${id}/observations`, { revision, ...Object.fromEntries(entered) });
  },
};

/** @type {Edit} */
const SCALE = {
  id: "spo2-scale",
  title: "SpO₂ scale",
  submit: "Save",
  fields: ({ patient }) => [
    el("p", { class: "quiet" }, "Scale 2 is for a prescribed target of 88–92 %."),
    choiceField("Score SpO₂ on", "scale", [["1", "Scale 1"], ["2", "Scale 2"]],
      String(patient?.spo2_scale)),
  ],
  send: ({ scale }, bed) => changePatient(bed, { spo2_scale: Number(scale) }),
};

/**
 * The value of one part, and where it came from.
 * @param {Bed} bed
 * @param {string} name
 * @param {number} nowMs
 */
function sourceOf({ vitals, patient, news2 }, name, nowMs) {
  const isFromEcg = name === "pulse_rate" && typeof vitals.heart_rate === "number";
  const metric = metricNamed(isFromEcg ? "heart_rate" : name);
  const entered = patient?.observations[name];
  if (metric && typeof vitals[metric.name] === "number" && !news2?.entered.includes(name)) {
    return [formatValue(metric, vitals[metric.name]), "Monitor"];
  }
  return entered
    ? [formatName(String(entered.value)), `${formatDuration(nowMs - entered.at_ms)} ago`]
    : ["", ""];
}

/** @param {import("../lib/ward.js").Ward} ward */
function scoreCard(ward) {
  const element = el("section", { id: "news2", class: "card" });
  let drawn = "";
  return {
    element,
    show(/** @type {Bed} */ bed) {
      const { news2 } = bed;
      const [title, verdict] = news2
        ? [news2Total(news2), news2Verdict(news2)]
        : ["No NEWS2", "It is scored for adults only, and only while this screen is connected."];
      const rows = Object.entries(PART_LABELS).map(([name, label]) =>
        [label, ...sourceOf(bed, name, ward.nowMs),
          news2 ? String(news2.parts[name] ?? "Missing") : ""]);
      const text = JSON.stringify([title, verdict, rows]);
      if (text !== drawn) {
        drawn = text;
        element.replaceChildren(el("h3", {}, title), el("p", {}, verdict),
          table(["", "Value", "From", "Score"], rows));
      }
    },
  };
}

/** @type {import("./panels.js").PanelKind} */
export const observationsPanel = {
  name: "observations",
  label: "Observations",
  offered: (bed) => bed.patient !== null,
  create: (ward) => cardPanel(scoreCard(ward),
    ...(may("nurse") ? [new BedForm(OBSERVE), new BedForm(SCALE)] : [])),
};
