/** Who is in the bed and who nurses them: admit, correct, assign, transfer and discharge. */

import { call } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { choiceField, textField, tickField } from "../lib/form.js";
import { formatMoment } from "../lib/format.js";
import { may, user } from "../lib/session.js";
import { attempt } from "../lib/toast.js";
import { assignNurse, changePatient } from "../lib/actions.js";
import { BedForm, cardPanel } from "./bed-form.js";
import { placeFields, statedIdentity, unclaimedBeds } from "./place-choice.js";
import { mayEndAlarms } from "./question.js";

/** @import {Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */
/** @import {Edit} from "./bed-form.js" */
/** @import {Act} from "./question.js" */

/** @type {[string, string][]} */
const PROFILES = [["adult", "Adult"], ["child", "Child"], ["neonate", "Neonate"]];

/** @param {Bed} bed */
function identityFields({ patient }) {
  return [
    textField("Name", "name", { value: patient?.name ?? "", required: "" }),
    textField("Record number", "record_number", { value: patient?.record_number ?? "" }),
    choiceField("Profile", "profile", PROFILES, patient?.profile),
  ];
}

/** @type {Act} */
const DISCHARGE = {
  title: "discharge the patient?",
  consequence: "Their record is closed, and the bed's alarms are switched off.",
  submit: "Discharge",
};

/** @type {Act} */
const REPLACE = {
  title: "close the unnamed patient's record?",
  consequence: "The person whom you admit starts with a new record.",
  submit: "Close it and admit",
};

/** @param {Bed} bed */
function unnamedPatientFields({ patient }) {
  return patient ? [
    el("p", {}, `This bed has had an unnamed patient since ${formatMoment(patient.admitted_ms)}. `
      + "Admitting names them, and keeps their record, limits and alarms."),
    tickField("This is another person", "another"),
    el("p", { class: "quiet" }, "Then the unnamed record is closed with its observations, limits "
      + "and alarms, and a new one begins."),
  ] : [];
}

/** @param {Ward} ward */
function admitForm(ward) {
  return new BedForm({
    id: "admit",
    title: "Admit a patient",
    submit: "Admit",
    fields: (bed) => [...identityFields(bed), ...unnamedPatientFields(bed)],
    async send({ another, ...chart }, bed) {
      if (another && !await mayEndAlarms(ward, bed, REPLACE)) {
        return null;
      }
      return call("POST", `/beds/${bed.id}/admit`,
        another ? { ...chart, same_person: false } : chart);
    },
  });
}

/** @type {Edit} */
const IDENTITY = {
  id: "identity",
  title: "Patient",
  submit: "Save",
  fields: (bed) => [...identityFields(bed),
    el("p", { class: "quiet" }, "A new profile brings its own alarm limits.")],
  send: ({ profile, ...names }, bed) =>
    changePatient(bed, profile === bed.patient?.profile ? names : { ...names, profile }),
};

/** @param {Ward} ward */
function dischargeForm(ward) {
  return new BedForm({
    id: "discharge",
    title: "Discharge",
    submit: "Discharge",
    fields: () => [tickField("Stop monitoring this patient", "sure", { required: "" })],
    send: async (_, bed) => (await mayEndAlarms(ward, bed, DISCHARGE)
      ? call("POST", `/beds/${bed.id}/discharge`, { revision: bed.revision })
      : null),
  });
}

/** @param {Ward} ward */
function transferForm(ward) {
  const places = (/** @type {Bed} */ bed) => unclaimedBeds(ward, bed)
    .map(({ id, label, monitored }) => ({ value: id, label, monitored }));
  return new BedForm({
    id: "transfer",
    title: "Transfer",
    submit: "Transfer",
    outside: (bed) => JSON.stringify(places(bed)),
    fields: (bed) => placeFields({ label: "To", name: "to", noun: "bed" }, places(bed)),
    async send(values, { id, revision }) {
      const answer = await call("POST", `/beds/${id}/transfer`,
        { revision, to: values.to, ...statedIdentity(values) });
      location.hash = `${values.to}/patient`;
      return answer;
    },
  });
}

/** @param {Bed} bed */
function nurseForm({ id }) {
  let nurses = [user.name];
  const card = new BedForm({
    id: "nurse",
    title: "Nurse",
    submit: "Assign",
    fields: ({ nurse }) => [choiceField("Alarms go first to", "nurse",
      [...new Set(["", nurse ?? "", ...nurses])].map((name) => [name, name || "Nobody"]), nurse)],
    send: (values, bed) => assignNurse(bed, values.nurse || null),
  });
  if (may("charge_nurse")) {
    void attempt("list the nurses", call("GET", `/beds/${id}/nurses`).then((answer) => {
      nurses = answer.nurses;
      card.refresh();
    }));
  }
  return card;
}

/** @type {import("./panels.js").PanelKind[]} */
export const patientPanels = [
  {
    name: "admit",
    label: "Admit",
    offered: (bed) => !bed.patient?.name && !bed.lent_to && may("nurse"),
    create: (ward, bed) => cardPanel(admitForm(ward), nurseForm(bed),
      ...(bed.patient ? [dischargeForm(ward)] : [])),
  },
  {
    name: "patient",
    label: "Patient",
    offered: (bed) => Boolean(bed.patient?.name) && may("nurse"),
    create: (ward, bed) => cardPanel(new BedForm(IDENTITY), nurseForm(bed), transferForm(ward),
      dischargeForm(ward)),
  },
];
