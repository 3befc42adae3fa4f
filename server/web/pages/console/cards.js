/** What the console lists: an alarm with its two answers, a bed's signs, and a bed to choose. */

import { assignNurse } from "../lib/actions.js";
import { AlarmRow } from "../lib/alarm-view.js";
import { call } from "../lib/api.js";
import { Badges } from "../lib/badges.js";
import { alarmsOffWords, idleWords } from "../lib/bed-state.js";
import { glanceMetricsOf } from "../lib/catalog.js";
import { ViewList, el, listButton, setData, setText } from "../lib/dom.js";
import { withEchoes } from "../lib/echoes.js";
import { formatPatient } from "../lib/format.js";
import { Numbers } from "../lib/numbers.js";
import { user } from "../lib/session.js";
import { Sweep } from "../lib/sweep.js";
import { attempt } from "../lib/toast.js";
import { isAnswered } from "../lib/ward.js";
import { isVitalWave } from "../lib/wave-rules.js";

/** @import {Trace} from "../lib/traces.js" */
/** @import {Alarm, Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */
/** @import {Waves} from "../lib/waves.js" */

const MOST_WAVES = 2;

/** @param {Alarm} alarm */
function canPass(alarm) {
  return !isAnswered(alarm) && alarm.escalation !== "everyone";
}

/**
 * @param {Ward} ward
 * @param {Alarm} first
 */
export function alarmCard(ward, first) {
  let latest = first;
  const row = new AlarmRow(ward, first);
  const patient = el("bdi", { class: "patient" });
  const called = el("b", { class: "called", role: "status" });
  const passOn = async (/** @type {Alarm} */ { id }) => {
    const { called: names } = await call("POST", `/alarms/${id}/pass`, {});
    setText(called, names.length > 0 ? `Called: ${names.join(", ")}`
      : "No other phone is listening. Get help another way.");
  };
  const pass = listButton("Pass on", () => withEchoes(latest, ward.alarms).filter(canPass)
    .forEach((alarm) => attempt("pass the alarm on", passOn(alarm))), { class: "pass" });
  row.element.append(patient, pass, called);
  return {
    element: row.element,
    show(/** @type {Alarm} */ alarm) {
      latest = alarm;
      row.show(alarm);
      setText(patient, formatPatient(ward.bed(alarm.bed)));
      pass.hidden = !canPass(alarm);
      called.hidden = isAnswered(alarm) || called.textContent === "";
    },
  };
}

/**
 * During an alarm it has the waves too, which tell a patient in trouble from one who is moving.
 * @param {Ward} ward
 * @param {Waves} waves
 * @param {Bed} first
 */
export function bedCard(ward, waves, { id }) {
  const label = el("b");
  const patient = el("bdi", { class: "patient quiet" });
  const alarmsOff = el("b", { class: "alarms-off" });
  const badges = new Badges(ward);
  const numbers = new Numbers();
  const waveBox = el("div", { class: "waves" });
  const sweeps = new ViewList(waveBox, (/** @type {Trace} */ { name }) => name,
    (trace) => new Sweep(trace));
  const element = el("article", { "class": "bed-card", "data-bed": id },
    el("header", {}, label, patient, badges.element), alarmsOff, waveBox, numbers.element);
  return {
    element,
    show(/** @type {Bed} */ bed) {
      const alarms = ward.alarmsOf(id);
      const metrics = glanceMetricsOf(bed).filter((metric) => metric.alarms);
      const traces = alarms.length > 0 ? waves.of(bed).all.filter(isVitalWave) : [];
      setText(label, bed.label);
      setText(patient, idleWords(ward, bed) || formatPatient(bed));
      setText(alarmsOff, alarmsOffWords(ward, bed));
      setData(element, "priority", alarms.at(0)?.priority);
      badges.show(bed);
      numbers.element.hidden = !bed.patient;
      numbers.show(bed, metrics, alarms);
      sweeps.show(traces.slice(0, MOST_WAVES));
    },
    dispose: () => sweeps.show([]),
  };
}

/** @param {Bed} first */
export function bedChoice(first) {
  let latest = first;
  const label = el("b");
  const nurse = el("bdi", { class: "quiet" });
  const toggle = listButton("", () => attempt("change the bed's nurse",
    assignNurse(latest, latest.nurse === user.name ? null : user.name)));
  return {
    element: el("div", { "class": "bed-choice", "data-bed": first.id }, label, nurse, toggle),
    show(/** @type {Bed} */ bed) {
      latest = bed;
      setText(label, bed.label);
      setText(nurse, bed.nurse ?? "Nobody");
      setText(toggle, bed.nurse === user.name ? "Give up" : "Take");
    },
  };
}
