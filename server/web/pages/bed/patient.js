/** Who is in the bed and who nurses them: admit, correct, assign, transfer and discharge. */

import { call } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { choiceField, textField, tickField } from "../lib/form.js";
import { may, user } from "../lib/session.js";
import { attempt } from "../lib/toast.js";
import { assignNurse, changePatient } from "../lib/actions.js";
import { BedForm, cardPanel } from "./bed-form.js";

/** @import {Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */
/** @import {Edit} from "./bed-form.js" */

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

/** @type {Edit} */
const ADMIT = {
  id: "admit",
  title: "Admit a patient",
  submit: "Admit",
  fields: identityFields,
  send: (values, { id }) => call("POST", `/beds/${id}/admit`, values),
};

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

/** @type {Edit} */
const DISCHARGE = {
  id: "discharge",
  title: "Discharge",
  submit: "Discharge",
  fields: () => [tickField("Stop monitoring this patient", "sure", { required: "" })],
  send: (_, { id, revision }) => call("POST", `/beds/${id}/discharge`, { revision }),
};

/** @param {Ward} ward */
function transferForm(ward) {
  return new BedForm({
    id: "transfer",
    title: "Transfer",
    submit: "Transfer",
    fields(bed) {
      const free = ward.beds.filter((other) => other.id !== bed.id && !other.patient?.name);
      const field = choiceField("To", "to", [["", free.length > 0 ? "Choose a bed" : "No free bed"],
        ...free.map(({ id, label }) => /** @type {[string, string]} */ ([id, label]))]);
      field.querySelector("select")?.setAttribute("required", "");
      return [field];
    },
    async send({ to }, { id, revision }) {
      const answer = await call("POST", `/beds/${id}/transfer`, { revision, to });
      location.hash = `${to}/patient`;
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
    offered: (bed) => !bed.patient?.name && may("nurse"),
    create: (_, bed) => cardPanel(new BedForm(ADMIT), nurseForm(bed),
      ...(bed.patient ? [new BedForm(DISCHARGE)] : [])),
  },
  {
    name: "patient",
    label: "Patient",
    offered: (bed) => Boolean(bed.patient?.name) && may("nurse"),
    create: (ward, bed) => cardPanel(new BedForm(IDENTITY), nurseForm(bed), transferForm(ward),
      new BedForm(DISCHARGE)),
  },
];
