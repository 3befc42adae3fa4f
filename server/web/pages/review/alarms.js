/** Every alarm of an admission. Each opens to its evidence, at the address alarms/ID. */

import { MARKS } from "../lib/alarm-view.js";
import { call } from "../lib/api.js";
import { alarmLabel } from "../lib/catalog.js";
import { ViewList, el } from "../lib/dom.js";
import { formatMoment, formatTime } from "../lib/format.js";
import { Loader } from "../lib/loader.js";
import { table } from "../lib/table.js";
import { addressOf, addressed } from "../lib/tabs.js";
import { evidenceOf, fetchEvidence, lasted, limitCrossed } from "./evidence.js";

/** @import {PastAlarm} from "./evidence.js" */
/** @import {Stay} from "./tabs.js" */

const REFRESH_MS = 3000;

/**
 * An alarm from before every answer was kept has only its last.
 * @param {PastAlarm} alarm
 */
function answersTo({ answers, acknowledged_by: last }) {
  return answers.length === 0 ? last : el("div", {}, ...answers.map(({ by, at_ms: atMs }) =>
    el("div", { class: "answer" },
      el("bdi", {}, by), ` at ${formatTime(atMs, { seconds: true })}`)));
}

/** @param {PastAlarm} alarm */
function row(alarm) {
  const { id, priority, started_ms: startedMs } = alarm;
  return [
    el("a", { "href": addressOf("alarms", id), "data-priority": priority },
      `${MARKS[priority]} ${alarm.evidence?.words ?? alarmLabel(alarm.alarm)}`),
    limitCrossed(alarm),
    formatMoment(startedMs),
    lasted(alarm),
    alarm.past ? "Never sounded: its data came late" : answersTo(alarm),
  ];
}

/**
 * @param {Stay} stay
 * @param {number} id 0 for the list
 */
function page(stay, id) {
  const loader = id
    ? new Loader(() => fetchEvidence(stay, id), evidenceOf)
    : new Loader(() => call("GET", `${stay.path}/alarms`), ({ alarms }) => [
      table(["Alarm", "Worst value", "Began", "Lasted", "Acknowledged by"], alarms.map(row),
        "This patient has had no alarms.")]);
  return { element: loader.element, show: () => loader.loadIfOlderThan(REFRESH_MS) };
}

/** @param {Stay} stay */
export function alarmsView(stay) {
  const element = el("div", { class: "past-alarms" });
  const pages = new ViewList(element, (/** @type {number} */ id) => id, (id) => page(stay, id));
  return { element, show: () => pages.show([Number(addressed().detail) || 0]) };
}
