/** Patient records: finds any admission, past or present, and opens the review tabs on it. */

import { call } from "../lib/api.js";
import { loadCatalog } from "../lib/catalog.js";
import { ViewList, byId, el } from "../lib/dom.js";
import { form, textField } from "../lib/form.js";
import { formatMoment } from "../lib/format.js";
import { Loader } from "../lib/loader.js";
import { addMenu } from "../lib/menu.js";
import { loadUser } from "../lib/session.js";
import { table } from "../lib/table.js";
import { Tabs, addressed } from "../lib/tabs.js";
import { attempt } from "../lib/toast.js";
import { REVIEW_TABS } from "../review/tabs.js";
import { admissionFacts, nameOf } from "./admission.js";

/** @import {Admission} from "./admission.js" */

const REDRAW_MS = 500;
/** The server's limit on one answer. */
const MOST_LISTED = 100;

/** @param {{admissions: Admission[]}} answer */
function admissionTable({ admissions }) {
  const rows = admissions.map((admission) => [
    el("a", { href: `#${admission.id}` }, el("bdi", {}, nameOf(admission))),
    admission.ward,
    admission.bed_label,
    formatMoment(admission.admitted_ms),
    admission.discharged_ms === null ? "Still here" : formatMoment(admission.discharged_ms),
  ]);
  return [
    table(["Patient", "Ward", "Bed", "Admitted", "Discharged"], rows, "No patient is found."),
    el("p", { class: "quiet" },
      rows.length === MOST_LISTED ? "These are the latest. Search for an earlier one." : ""),
  ];
}

function listView() {
  const query = new URLSearchParams();
  const loader = new Loader(() => call("GET", `/admissions?${query}`), admissionTable);
  const find = form("find", "Find", ({ search }) => {
    query.set("search", search);
    return loader.load();
  }, textField("Name or record number", "search", { type: "search" }));
  void loader.load();
  return { element: el("div", { class: "stack" }, find, loader.element), show() {} };
}

/** @param {number} id */
function recordView(id) {
  const tabs = new Tabs();
  const path = `/admissions/${id}`;
  /** @type {import("../lib/tabs.js").Tab[]} */
  let offered = [];
  const loader = new Loader(() => call("GET", path), (/** @type {Admission} */ admission) => {
    const toMs = () => admission.discharged_ms ?? Date.now();
    const stay = { path, id, fromMs: admission.admitted_ms, toMs, limits: () => ({}) };
    offered = REVIEW_TABS.map((tab) => ({ ...tab, create: () => tab.create(stay) }));
    return [el("div", { class: "toolbar" }, el("h2", {}, el("bdi", {}, nameOf(admission))),
      admissionFacts(admission), el("a", { href: "#" }, "All patients"))];
  });
  void loader.load();
  return {
    element: el("div", { class: "record" }, loader.element, tabs.element),
    show: () => tabs.show(offered),
    dispose: () => tabs.dispose(),
  };
}

const views = new ViewList(byId("content"), (/** @type {number} */ id) => id,
  (id) => (id ? recordView(id) : listView()));
const show = () => views.show([Number(addressed().subject) || 0]);

if (await attempt("open the records", Promise.all([loadUser(), loadCatalog()]))) {
  addMenu(byId("top"));
  addEventListener("hashchange", show);
  setInterval(show, REDRAW_MS);
  show();
}
