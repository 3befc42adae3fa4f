/** Beds, and the gateways that serve them. */

import { call } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { choiceField, textField, tickField } from "../lib/form.js";
import { table } from "../lib/table.js";
import { choices, confirmation, formatDate, section } from "./section.js";

/** @import {Change} from "./section.js" */

/**
 * @typedef {{unit: string, room: string, bed: string, facility: string}} Place
 * @typedef {{id: string, ward: string, label: string, gateway: string | null, retired: boolean,
 *   occupied: boolean, version: number, location: Place | null}} Bed
 * @typedef {{id: string, ward: string, bed: string | null, revoked: boolean,
 *   portable: boolean, expires_ms: number | null}} Gateway
 * @typedef {{beds: Bed[], gateways: Gateway[]}} Registry
 */

/** @returns {Change} */
function addBed() {
  return {
    title: "Add a bed",
    submit: "Add",
    fields: [
      textField("Name on the screens", "label", { required: "" }),
      textField("Id: small letters, digits and hyphens", "id", { required: "" }),
      textField("Ward's id", "ward", { required: "" }),
    ],
    send: (values) => call("POST", "/registry/beds", values),
  };
}

/**
 * @param {Bed} bed
 * @param {Gateway[]} gateways
 * @returns {Change}
 */
function editBed({ id, ward, label, gateway, retired, version }, gateways) {
  /** @type {[string, string][]} */
  const usable = gateways.filter((each) => each.ward === ward && !each.revoked)
    .filter((each) => each.bed === null || each.bed === id).map((each) => [each.id, each.id]);
  return {
    title: `Edit ${id}`,
    submit: "Save",
    fields: [
      textField("Name on the screens", "label", { value: label, required: "" }),
      choiceField("Gateway", "gateway", [["", "None"], ...usable], gateway),
      tickField("Retired: off every screen", "retired", retired ? { checked: "" } : {}),
    ],
    send: (values) => call("PUT", `/registry/beds/${id}`, {
      label: values.label, gateway: values.gateway || null, retired: "retired" in values, version,
    }),
  };
}

/**
 * @param {Bed} bed
 * @returns {Change}
 */
function locateBed({ id, location }) {
  return {
    title: `Hospital location of ${id}`,
    submit: "Save",
    fields: [
      el("p", { class: "quiet" }, "As the hospital's ADT messages give it in PV1-3. With all four "
        + "empty, the bed is known by its id."),
      textField("Unit", "unit", { value: location?.unit ?? "" }),
      textField("Room", "room", { value: location?.room ?? "" }),
      textField("Bed", "bed", { value: location?.bed ?? "" }),
      textField("Facility", "facility", { value: location?.facility ?? "" }),
    ],
    send: (values) => call("PUT", `/registry/beds/${id}/location`,
      { location: Object.values(values).some(Boolean) ? values : null }),
  };
}

/** @param {Bed} bed */
function describeLocation({ location }) {
  return location
    ? [location.unit, location.room, location.bed, location.facility].filter(Boolean).join(" · ")
    : "By its id";
}

/** @param {Bed} bed */
function stateOf({ retired, occupied }) {
  if (retired) {
    return "Retired";
  }
  return occupied ? "Occupied" : "Empty";
}

export function bedsView() {
  return section("/registry", (/** @type {Registry} */ { beds, gateways }, offer) => [
    choices(offer("Add a bed", addBed)),
    table(["Name", "Id", "Ward", "Gateway", "State", "Hospital location", ""], beds.map((bed) => [
      bed.label, bed.id, bed.ward, bed.gateway ?? "None", stateOf(bed), describeLocation(bed),
      choices(offer("Edit", () => editBed(bed, gateways)),
        offer("Location", () => locateBed(bed)))])),
  ]);
}

/** @param {Gateway} gateway */
function revoke({ id, bed }) {
  return confirmation(`Revoke ${id}?`,
    `This cannot be undone.${bed ? ` Nobody in ${bed} is monitored until it has another.` : ""}`,
    "Revoke", () => call("POST", `/registry/gateways/${id}/revoke`, {}));
}

/**
 * @param {Gateway} gateway
 * @returns {Change}
 */
function editGateway({ id, portable }) {
  return {
    title: `Edit ${id}`,
    submit: "Save",
    fields: [
      tickField("Portable", "portable", portable ? { checked: "" } : {}),
      el("p", { class: "quiet" }, "A nurse can attach a portable gateway to any patient of its "
        + "ward, and it follows them from bed to bed. Its own bed is only where it waits."),
    ],
    send: (values) => call("PUT", `/registry/gateways/${id}`, { portable: "portable" in values }),
  };
}

export function gatewaysView() {
  return section("/registry", (/** @type {Registry} */ { gateways }, offer) => [
    el("p", { class: "quiet" }, "To add one, run this where the authority's key is kept: ",
      el("code", {}, "pulseward gateway enroll ID --ward WARD --bed BED")),
    table(["Id", "Ward", "Bed", "Kind", "Certificate ends", ""], gateways.map((gateway) => [
      gateway.id, gateway.ward, gateway.bed ?? "None", gateway.portable ? "Portable" : "Fixed",
      gateway.expires_ms === null ? "" : formatDate(gateway.expires_ms),
      gateway.revoked
        ? choices("Revoked")
        : choices(offer("Edit", () => editGateway(gateway)),
          offer("Revoke", () => revoke(gateway)))])),
  ]);
}
