/** Tabs that the address chooses, as #SUBJECT/TAB/DETAIL, so that links and Back both work. */

import { ViewList, el } from "./dom.js";

/**
 * A panel lasts as long as its tab is chosen.
 * @typedef {object} Panel
 * @property {HTMLElement} element
 * @property {() => void} show called often, and whenever the address changes
 * @property {() => void} [dispose]
 */

/** @typedef {{name: string, label: string, create: () => Panel}} Tab */

export function addressed() {
  const [subject, tab = "", detail = ""] = location.hash.slice(1).split("/");
  return { subject, tab, detail };
}

/**
 * The address of another tab of the same subject.
 * @param {string} tab
 * @param {string | number} detail
 */
export function addressOf(tab, detail = "") {
  return `#${addressed().subject}/${tab}${detail && `/${detail}`}`;
}

export class Tabs {
  #bar = el("nav", { class: "tabs" });
  #body = el("div", { class: "panel" });
  element = el("div", { class: "tabbed" }, this.#bar, this.#body);
  #chosenName = "";
  #links = new ViewList(this.#bar, (/** @type {Tab} */ { name }) => name, ({ name, label }) => {
    const element = el("a", { href: addressOf(name) }, label);
    return { element, show: () => element.classList.toggle("chosen", name === this.#chosenName) };
  });
  #panel = new ViewList(this.#body, (/** @type {Tab} */ { name }) => name, (tab) => tab.create());

  /** @param {Tab[]} tabs the first is chosen unless the address names another */
  show(tabs) {
    const chosen = tabs.find(({ name }) => name === addressed().tab) ?? tabs.at(0);
    if (chosen && chosen.name !== this.#chosenName) {
      this.#body.scrollTop = 0;
    }
    this.#chosenName = chosen?.name ?? "";
    this.#links.show(tabs);
    this.#panel.show(chosen ? [chosen] : []);
  }

  dispose() {
    this.#panel.show([]);
  }
}
