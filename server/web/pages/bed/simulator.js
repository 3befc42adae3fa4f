/** Buttons that make things happen to a simulated patient. */

import { call } from "../lib/api.js";
import { ViewList, button, el, setText } from "../lib/dom.js";
import { formatTime } from "../lib/format.js";
import { may } from "../lib/session.js";
import { attempt } from "../lib/toast.js";

/** @import {Choice} from "../lib/types.js" */

/** @type {import("./panels.js").PanelKind} */
export const simulatorPanel = {
  name: "simulator",
  label: "Simulate",
  offered: (bed) => bed.events.length > 0 && may("nurse"),

  create(ward, { id }) {
    const row = el("div", { class: "choices" });
    const status = el("p", { class: "quiet", role: "status" });

    /** @param {Choice} choice */
    async function provoke({ name: event, label }) {
      if (await attempt("change the patient", call("POST", `/beds/${id}/simulate`, { event }))) {
        const time = formatTime(ward.nowMs, { seconds: true });
        setText(status, `${label}: began at ${time}.`);
      }
    }

    const buttons = new ViewList(row, (/** @type {Choice} */ { name }) => name, (event) => ({
      element: button(event.label, () => provoke(event), { "data-event": event.name }),
      show() {},
    }));
    return {
      element: el("div", { class: "stack" },
        el("p", { class: "quiet" }, "This patient is simulated. Choose what happens next; the "
          + "monitor is not told, and has to find it in the signal."),
        row, status),
      show: (bed) => buttons.show(bed.events),
    };
  },
};
