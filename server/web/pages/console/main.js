/** The nurse console: my beds and my alarms, on a phone. */

import { Annunciator } from "../lib/annunciator.js";
import { call } from "../lib/api.js";
import { ViewList, byId, setText } from "../lib/dom.js";
import { withoutEchoes } from "../lib/echoes.js";
import { addMenu } from "../lib/menu.js";
import { may, user } from "../lib/session.js";
import { Ward } from "../lib/ward.js";
import { Waves } from "../lib/waves.js";
import { alarmCard, bedCard, bedChoice } from "./cards.js";
import { Vibrator, WakeLock } from "./phone.js";
import { phoneTest } from "./push.js";
import { Shift } from "./shift.js";

/** @import {Alarm, Bed} from "../lib/types.js" */

const idOf = (/** @type {Alarm | Bed} */ { id }) => id;
const query = new URLSearchParams(location.search);
query.set("console", "1");
const ward = new Ward(query);
const waves = new Waves(ward);
const annunciator = new Annunciator(ward, byId("banners"));
const vibrator = new Vibrator();
const wakeLock = new WakeLock();
const shift = new Shift(ward);
const myAlarms = new ViewList(byId("my-alarms"), idOf,
  (/** @type {Alarm} */ alarm) => alarmCard(ward, alarm));
const myBeds = new ViewList(byId("my-beds"), idOf,
  (/** @type {Bed} */ bed) => bedCard(ward, waves, bed));
const allBeds = new ViewList(byId("all-beds"), idOf, bedChoice);
/** @type {WeakSet<Alarm>} Each change to an alarm is a new object, and may want a new receipt. */
const confirmed = new WeakSet();

/** @param {Alarm} alarm */
function isMine({ escalation, bed }) {
  return escalation === "everyone"
    || ward.bed(bed)?.nurse === user.name
    || (escalation === "charge_nurse" && user.role === "charge_nurse");
}

/**
 * Tells the server that this phone is sounding the alarm. Without that, the alarm moves on to
 * someone else, which is also the right end for a receipt that fails. A receipt says that a person
 * can hear and see the alarm, so the list is first brought into view.
 * @param {Alarm} alarm
 */
function confirmReceipt(alarm) {
  if (alarm.sounding && alarm.received_by === null && !confirmed.has(alarm)) {
    scrollTo(0, 0);
    confirmed.add(alarm);
    call("POST", `/alarms/${alarm.id}/receipt`, {}).catch(() => {});
  }
}

/**
 * @param {Bed[]} beds
 * @param {Alarm[]} alarms
 */
function status(beds, alarms) {
  if (ward.linkState !== "live" || alarms.length > 0) {
    return "";
  }
  return beds.length > 0 ? "No alarms for you." : "You have no beds. Choose them below.";
}

function show() {
  const alarms = ward.alarms.filter(isMine);
  const beds = ward.beds.filter(({ nurse }) => nurse === user.name);
  // Another nurse's bed is here for as long as its alarm is.
  const alarming = alarms.flatMap((alarm) => ward.bed(alarm.bed) ?? []);
  ward.wantWaves([...new Set(alarming)]);
  vibrator.show(annunciator.show(alarms));
  myAlarms.show(withoutEchoes(alarms));
  myBeds.show([...new Set([...alarming, ...beds])]);
  allBeds.show(byId("choose").hasAttribute("open") ? ward.beds : []);
  shift.show(beds);
  setText(byId("nurse"), user.name);
  setText(byId("status"), status(beds, alarms));
  byId("screen").hidden = !wakeLock.refused;
  void wakeLock.keep();
  if (annunciator.canSound && !document.hidden && may("nurse")) {
    alarms.forEach(confirmReceipt);
  }
}

if (may("nurse")) {
  byId("choose").after(...shift.elements, ...phoneTest());
}
ward.wantWaves([]);
ward.watch(show);
addMenu(byId("top"));
