/** The review tabs, for the patient who is in a bed now. */

import { REVIEW_TABS } from "../review/tabs.js";

/** @type {import("./panels.js").PanelKind[]} */
export const reviewPanels = REVIEW_TABS.map(({ name, label, create }) => ({
  name,
  label,
  offered: (bed) => bed.patient !== null,
  create: (ward, { id, patient }) => create({
    path: `/admissions/${patient?.admission}`,
    id: patient?.admission ?? 0,
    fromMs: patient?.admitted_ms ?? 0,
    toMs: () => ward.nowMs,
    limits: () => ward.bed(id)?.limits ?? {},
  }),
}));
