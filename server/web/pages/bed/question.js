/**
 * The question before an act that ends a bed's alarms. The server takes whoever acts to have seen
 * those alarms, so an answer counts only for the high ones that were on show when it was given.
 * The question is not modal: the other beds can still be seen and answered.
 */

import { MARKS, alarmWords } from "../lib/alarm-view.js";
import { ViewList, button, byId, el, setData, setText } from "../lib/dom.js";
import { isArrest } from "../lib/ward.js";

/** @import {Alarm, Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */

/**
 * @typedef {object} Act
 * @property {string} title
 * @property {string} consequence
 * @property {string} submit
 * @property {boolean} [alwaysAsks] even if no alarm is listed
 */

const ARREST_STATEMENT = "The patient has died, or staff will stay with them. Until a pulse "
  + "returns nothing will alarm, not even fibrillation";
const HIGH_STATEMENT = "I have seen these alarms, and they may end";

/**
 * @param {Ward} ward
 * @returns {{element: HTMLElement, show: (alarm: Alarm) => void}}
 */
function alarmLine(ward) {
  const element = el("li");
  return {
    element,
    show(alarm) {
      setData(element, "priority", alarm.priority);
      setText(element, `${MARKS[alarm.priority]} ${alarmWords(ward, alarm)}`);
    },
  };
}

class Question {
  #news = el("p", { class: "news", role: "alert" });
  #lead = el("p", {}, "These alarms will end:");
  #list = el("ul");
  #tick = el("input", { type: "checkbox", name: "seen" });
  #statement = el("span");
  #tickField = el("label", { class: "tick" }, this.#tick, this.#statement);
  #lines;
  /** @type {string[] | undefined} each run of a high alarm that was last on show */
  #shownRuns;

  /**
   * @param {Ward} ward
   * @param {Bed} bed
   * @param {Act} act
   */
  constructor(ward, bed, { title, consequence, submit }) {
    const cancel = button("Cancel", () => this.element.close(), { autofocus: "" });
    this.#lines = new ViewList(this.#list, (/** @type {Alarm} */ { id }) => id,
      () => alarmLine(ward));
    this.element = el("dialog", { id: "question" }, el("form", { class: "stack" },
      el("h3", {}, el("bdi", {}, bed.label), `: ${title}`), this.#news, this.#lead, this.#list,
      el("p", { class: "quiet" }, consequence), this.#tickField,
      el("div", { class: "actions" }, el("button", { class: "primary" }, submit),
        cancel)));
  }

  /** @param {Alarm[]} alarms the bed's, the most urgent first */
  show(alarms) {
    const runs = alarms.filter(({ priority }) => priority === "high")
      .map((alarm) => `${alarm.id}/${alarm.runs}`);
    if (runs.some((run) => this.#shownRuns?.includes(run) === false)) {
      this.#tick.checked = false;
      setText(this.#news, "A new alarm has just come. Look again before you answer.");
    }
    this.#shownRuns = runs;
    this.#lines.show(alarms);
    this.#lead.hidden = this.#list.hidden = alarms.length === 0;
    this.#tick.required = runs.length > 0;
    this.#tickField.hidden = !this.#tick.required;
    setText(this.#statement, alarms.some(isArrest) ? ARREST_STATEMENT : HIGH_STATEMENT);
  }
}

/**
 * Whether the act may go ahead. The question is withdrawn, as a no, if the bed's page closes, its
 * patient changes or the screen stops hearing of alarms.
 * @param {Ward} ward
 * @param {Bed} bed the one whose page is open
 * @param {Act} act
 * @returns {Promise<boolean>}
 */
export async function mayEndAlarms(ward, bed, act) {
  if (ward.linkState !== "live") {
    throw new Error("This screen cannot see the bed's alarms. Wait until it is connected.");
  }
  if (!act.alwaysAsks && ward.alarmsOf(bed.id).length === 0) {
    return true;
  }
  const question = new Question(ward, bed, act);
  const { element } = question;
  document.getElementById("question")?.remove();
  byId("bed").firstElementChild?.append(element);
  question.show(ward.alarmsOf(bed.id));
  element.show();
  return new Promise((resolve) => {
    const stopWatching = ward.watch(() => {
      const samePatient = ward.bed(bed.id)?.patient?.admission === bed.patient?.admission;
      if (element.isConnected && samePatient && ward.linkState === "live") {
        question.show(ward.alarmsOf(bed.id));
      } else {
        finish(false);
      }
    });
    const finish = (/** @type {boolean} */ agreed) => {
      stopWatching();
      element.remove();
      resolve(agreed);
    };
    element.addEventListener("submit", (event) => {
      event.preventDefault();
      finish(true);
    });
    element.addEventListener("close", () => finish(false));
  });
}
