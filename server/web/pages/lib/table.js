/** Tables, and lists of named facts. */

import { el } from "./dom.js";

/** @import {Child} from "./dom.js" */

/**
 * Text in a cell is isolated, so that a right-to-left name cannot reorder its neighbours.
 * @param {Child} content
 */
function isolated(content) {
  return typeof content === "string" ? el("bdi", {}, content) : content;
}

/**
 * @param {string[]} headings
 * @param {Child[][]} rows
 * @param {string} whenEmpty
 */
export function table(headings, rows, whenEmpty = "None.") {
  if (rows.length === 0) {
    return el("p", { class: "quiet" }, whenEmpty);
  }
  return el("table", {},
    el("thead", {}, el("tr", {}, ...headings.map((heading) => el("th", {}, heading)))),
    el("tbody", {}, ...rows.map((cells) =>
      el("tr", {}, ...cells.map((cell, column) =>
        el("td", { "data-heading": headings[column] }, isolated(cell)))))));
}

/** @param {[string, Child][]} pairs those with no content are left out */
export function facts(pairs) {
  return el("dl", { class: "facts" }, ...pairs.filter(([, content]) => content)
    .map(([name, content]) => el("div", {}, el("dt", {}, name), el("dd", {}, isolated(content)))));
}
