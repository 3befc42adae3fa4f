/** The devices that are on a patient, and the ward's portable ones that can be added. */

import { call } from "../lib/api.js";
import { ViewList, button, el, setText } from "../lib/dom.js";
import { may } from "../lib/session.js";
import { attempt } from "../lib/toast.js";
import { BedForm, cardPanel } from "./bed-form.js";
import { placeFields, statedIdentity, unclaimedBeds } from "./place-choice.js";

/** @import {Bed, Device} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */

/**
 * The device that belongs to the bed, if it is there. The others are lent to it.
 * @param {Ward} ward
 * @param {Bed} bed
 */
function ownDevice(ward, { id, devices }) {
  const borrowed = ward.beds.filter((other) => other.lent_to === id);
  return devices.length > borrowed.length ? devices[0] : undefined;
}

/**
 * @param {Ward} ward
 * @param {Bed} bed
 */
function portablesFor(ward, bed) {
  const homes = unclaimedBeds(ward, bed)
    .filter((home) => home.ward === bed.ward && ownDevice(ward, home)?.portable);
  return homes.map(({ label, monitored, devices: [own] }) => ({
    value: own.id,
    label: `${own.id} (${label})${own.online ? "" : ", offline"}`,
    monitored,
  }));
}

/** @param {Ward} ward */
function attachForm(ward) {
  return new BedForm({
    id: "attach",
    title: "Add a portable device",
    submit: "Attach",
    outside: (bed) => JSON.stringify(portablesFor(ward, bed)),
    fields: (bed) =>
      placeFields({ label: "Device", name: "device", noun: "device" }, portablesFor(ward, bed)),
    send: (values, { id, revision }) => call("POST", `/beds/${id}/devices`,
      { revision, device: values.device, ...statedIdentity(values) }),
  });
}

/**
 * @param {string} bedId
 * @param {string} id
 */
function deviceRow(bedId, id) {
  const state = el("span", { class: "quiet" });
  const detach = button("Detach", () =>
    attempt("detach the device", call("DELETE", `/beds/${bedId}/devices/${id}`)));
  return {
    element: el("li", { "class": "toolbar", "data-device": id }, el("b", {}, id), state, detach),
    show(/** @type {Device & {own: boolean}} */ { portable, online, own }) {
      const kind = portable ? "Portable" : "Fixed to the bed";
      setText(state, `${kind}, ${online ? "online" : "offline"}`);
      detach.hidden = own || !may("nurse");
    },
  };
}

/**
 * @param {Ward} ward
 * @param {Bed} first
 */
function deviceList(ward, first) {
  const list = el("ul", { id: "devices", class: "stack" });
  const none = el("p", {}, "None. This patient is not monitored.");
  const rows = new ViewList(list, (/** @type {Device & {own: boolean}} */ { id }) => id,
    ({ id }) => deviceRow(first.id, id));
  return {
    element: el("section", { class: "card" }, el("h3", {}, "On this patient"), list, none),
    show(/** @type {Bed} */ bed) {
      const own = ownDevice(ward, bed);
      rows.show(bed.devices.map((device) => ({ ...device, own: device === own })));
      none.hidden = bed.devices.length > 0;
    },
  };
}

/** @type {import("./panels.js").PanelKind} */
export const devicesPanel = {
  name: "devices",
  label: "Devices",
  offered: (bed) => bed.patient !== null,
  create: (ward, bed) =>
    cardPanel(deviceList(ward, bed), ...(may("nurse") ? [attachForm(ward)] : [])),
};
