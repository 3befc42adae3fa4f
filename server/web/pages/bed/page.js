/** One bed in full, beside the grid. The address names it and its panel: #BED/PANEL. */

import { Badges } from "../lib/badges.js";
import { glanceMetricsOf } from "../lib/catalog.js";
import { ViewList, button, el, setText } from "../lib/dom.js";
import { withoutEchoes } from "../lib/echoes.js";
import { formatName, formatPatient } from "../lib/format.js";
import { Tabs, addressed } from "../lib/tabs.js";
import { Monitor } from "../station/monitor.js";
import { bedAlarmRow } from "./alarm-row.js";
import { Controls } from "./controls.js";
import { PANELS } from "./panels.js";

/** @import {Alarm, Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */
/** @import {Waves} from "../lib/waves.js" */
/** @import {PanelKind} from "./panels.js" */

function close() {
  location.hash = "";
}

class BedView {
  #ward;
  #waves;
  #bed;
  #label = el("bdi");
  #patient = el("bdi", { class: "patient" });
  #details = el("bdi", { class: "quiet" });
  #badges;
  #controls;
  #monitor;
  #alarms;
  #tabs = new Tabs();

  /**
   * @param {Ward} ward
   * @param {Waves} waves
   * @param {Bed} bed
   */
  constructor(ward, waves, bed) {
    const alarms = el("ul", { class: "alarms" });
    this.#ward = ward;
    this.#waves = waves;
    this.#bed = bed;
    this.#badges = new Badges(ward, "Simulated");
    this.#controls = new Controls(ward, bed);
    this.#monitor = new Monitor(ward);
    this.#alarms = new ViewList(alarms, (/** @type {Alarm} */ { id }) => id,
      (alarm) => bedAlarmRow(ward, alarm));
    this.element = el("div", { class: "bed-page" },
      el("header", {}, el("h2", {}, this.#label),
        el("div", { class: "who" }, this.#patient, el("small", {}, this.#details,
          this.#badges.element)),
        this.#controls.element, button("Close", close, { class: "close" })),
      this.#monitor.element, alarms, this.#tabs.element);
  }

  /** @param {Bed} bed */
  show(bed) {
    this.#bed = bed;
    setText(this.#label, bed.label);
    setText(this.#patient, formatPatient(bed));
    setText(this.#details, [formatName(bed.patient?.profile ?? ""), bed.patient?.record_number,
      bed.nurse && `Nurse ${bed.nurse}`].filter(Boolean).join(" · "));
    this.#badges.show(bed);
    this.#controls.show(bed, this.#ward.alarmsOf(bed.id));
    this.#monitor.show(bed, this.#waves.of(bed).all, glanceMetricsOf(bed));
    this.#alarms.show(withoutEchoes(this.#ward.alarmsOf(bed.id)));
    this.#tabs.show(PANELS.filter((kind) => kind.offered(bed)).map((kind) => this.#tabOf(kind)));
  }

  dispose() {
    this.#monitor.dispose();
    this.#tabs.dispose();
  }

  /** @param {PanelKind} kind */
  #tabOf({ name, label, create }) {
    return {
      name,
      label,
      create: () => {
        const panel = create(this.#ward, this.#bed);
        const show = () => panel.show(this.#bed);
        return { element: panel.element, show, dispose: () => panel.dispose?.() };
      },
    };
  }
}

export class BedPage {
  #element;
  #ward;
  #view;

  /**
   * @param {HTMLElement} element
   * @param {Ward} ward
   * @param {Waves} waves
   */
  constructor(element, ward, waves) {
    this.#element = element;
    this.#ward = ward;
    // A new admission gets a new view, so that nothing of the last patient stays on the screen.
    this.#view = new ViewList(element,
      (/** @type {Bed} */ { id, patient }) => `${id}/${patient?.admission}`,
      (bed) => new BedView(ward, waves, bed));
    addEventListener("keydown", ({ key }) => {
      const question = element.querySelector("dialog");
      if (key === "Escape" && question) {
        question.close();
      } else if (key === "Escape" && !document.querySelector("form:focus-within, :popover-open")) {
        close();
      }
    });
  }

  show() {
    const bed = this.#ward.bed(addressed().subject);
    this.#element.hidden = !bed;
    this.#view.show(bed ? [bed] : []);
  }
}
