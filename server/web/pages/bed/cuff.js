/** The finger cuff: its state, its controls, and the saturation scan as it changes. */

import { call } from "../lib/api.js";
import { ViewList, button, el, setText } from "../lib/dom.js";
import { formatCuff } from "../lib/format.js";
import { Plot, axisAround } from "../lib/plot.js";
import { may } from "../lib/session.js";
import { attempt } from "../lib/toast.js";

/** @import {Alarm, Bed, LivePlot} from "../lib/types.js" */

const START = "Start the cuff";
const STARVED_CAUSES = ["cyanosis", "no_pulse"];

/** @param {Bed} bed */
function wasStarved({ cuff }) {
  return STARVED_CAUSES.includes(cuff?.cause ?? "");
}

/** @param {Bed} bed */
function adviceFor(bed) {
  return bed.cuff && wasStarved(bed)
    ? `Blood pressure is not being measured. Look at finger ${bed.cuff.finger + 1} and acknowledge `
      + `the alarm. Then “${START}” measures again, on the other finger if that one is well.`
    : "";
}

/**
 * Whether the order could put the cuff on a finger that has been short of blood. Just after the
 * first such alarm, a start takes the other finger. If the record cannot be read, it could.
 * @param {Bed} bed
 * @param {string} action
 */
async function mayHurt(bed, action) {
  if (!bed.patient) {
    return false;
  }
  try {
    /** @type {{alarms: Alarm[]}} */
    const { alarms } = await call("GET", `/admissions/${bed.patient.admission}/alarms`);
    const count = alarms.filter(({ alarm }) => alarm === "cyanosis").length;
    return count > (action === "start" && wasStarved(bed) ? 1 : 0);
  } catch {
    return true;
  }
}

/**
 * @param {string} label of the order
 * @param {() => unknown} goOn
 */
function warningCard(label, goOn) {
  /** @type {HTMLElement} */
  const card = el("section", { class: "card stack" },
    el("h3", {}, "This may squeeze a finger that was short of blood"),
    el("p", {}, "Look at both fingers first. Go on only if they are warm and pink."),
    el("div", { class: "choices" }, button("Cancel", () => card.remove()),
      button(`${label} anyway`, () => {
        card.remove();
        goOn();
      })));
  return card;
}

/** @param {LivePlot} first */
function plotView({ name, label }) {
  const plot = new Plot(name);
  /** @type {LivePlot | null} */
  let drawn = null;
  return {
    element: el("section", { class: "card" }, el("h3", {}, label), plot.element),
    show(/** @type {LivePlot} */ latest) {
      const { x_from: from, x_to: to, points, marks } = latest;
      const step = (to - from) / (points.length - 1);
      if (latest !== drawn) {
        drawn = latest;
        plot.show({
          x: { from, to, label: latest.x_label },
          y: { ...axisAround([0, ...points]), label: latest.y_label },
          shapes: [
            { kind: "line", points: points.map((y, n) => (y === null ? y : [from + n * step, y])) },
          ],
          marks,
        });
      }
    },
  };
}

/** @type {import("./panels.js").PanelKind} */
export const cuffPanel = {
  name: "cuff",
  label: "Cuff",
  offered: (bed) => Boolean(bed.cuff),

  create(ward, { id }) {
    const send = (/** @type {string} */ label, /** @type {string} */ action) =>
      attempt(label.toLowerCase(), call("POST", `/beds/${id}/cuff`, { action }));
    const warning = el("div", { id: "cuff-warning", role: "alert" });
    const order = async (/** @type {string} */ label, /** @type {string} */ action) => {
      const bed = ward.bed(id);
      warning.replaceChildren();
      if (action !== "stop" && bed && await mayHurt(bed, action)) {
        warning.replaceChildren(warningCard(label, () => send(label, action)));
      } else {
        await send(label, action);
      }
    };
    const control = (/** @type {string} */ label, /** @type {string} */ action) =>
      button(label, () => order(label, action), { "data-action": action });
    const start = control(START, "start");
    const change = control("Change finger", "change_finger");
    // Venting is never disabled, whatever the screen believes the state to be.
    const stop = control("Stop and vent", "stop");
    const state = el("h3", { id: "cuff-state", role: "status" });
    const advice = el("p", { id: "cuff-advice" });
    const noScan = el("p", { class: "quiet" }, "The saturation scan shows while there is a pulse.");
    const plotBox = el("div", { class: "stack" });
    const plots = new ViewList(plotBox, (/** @type {LivePlot} */ { name }) => name, plotView);
    return {
      element: el("div", { class: "stack" },
        el("div", { class: "toolbar" }, state,
          may("nurse") ? el("div", { class: "choices" }, start, change, stop) : null),
        advice, warning, plotBox, noScan),
      show(/** @type {Bed} */ bed) {
        const isKnown = bed.online && ward.linkState === "live";
        const isVented = bed.cuff?.state === "vented";
        const latest = ward.plotsOf(id);
        setText(state, isKnown && bed.cuff ? formatCuff(bed.cuff) : "The cuff's state is unknown");
        setText(advice, isKnown ? adviceFor(bed) : "");
        advice.hidden = !advice.textContent;
        start.disabled = !isKnown || !isVented;
        change.disabled = !isKnown;
        noScan.hidden = latest.length > 0;
        plots.show(latest);
      },
    };
  },
};
