/** The finger cuff: its state, its controls, and the saturation scan as it changes. */

import { call } from "../lib/api.js";
import { ViewList, button, el, setText } from "../lib/dom.js";
import { formatCuff } from "../lib/format.js";
import { Plot, axisAround } from "../lib/plot.js";
import { may } from "../lib/session.js";
import { attempt } from "../lib/toast.js";

/** @import {Bed, LivePlot} from "../lib/types.js" */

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
    const control = (/** @type {string} */ label, /** @type {string} */ action) => button(label,
      () => attempt(label.toLowerCase(), call("POST", `/beds/${id}/cuff`, { action })),
      { "data-action": action });
    const start = control("Start the cuff", "start");
    const change = control("Change finger", "change_finger");
    // Venting is never disabled, whatever the screen believes the state to be.
    const stop = control("Stop and vent", "stop");
    const state = el("h3", { id: "cuff-state", role: "status" });
    const noScan = el("p", { class: "quiet" }, "The saturation scan shows while there is a pulse.");
    const plotBox = el("div", { class: "stack" });
    const plots = new ViewList(plotBox, (/** @type {LivePlot} */ { name }) => name, plotView);
    return {
      element: el("div", { class: "stack" },
        el("div", { class: "toolbar" }, state,
          may("nurse") ? el("div", { class: "choices" }, start, change, stop) : null),
        plotBox, noScan),
      show(/** @type {Bed} */ bed) {
        const isKnown = bed.online && ward.linkState === "live";
        const isVented = bed.cuff?.state === "vented";
        const latest = ward.plotsOf(id);
        setText(state, isKnown && bed.cuff ? formatCuff(bed.cuff) : "The cuff's state is unknown");
        start.disabled = !isKnown || !isVented;
        change.disabled = !isKnown;
        noScan.hidden = latest.length > 0;
        plots.show(latest);
      },
    };
  },
};
