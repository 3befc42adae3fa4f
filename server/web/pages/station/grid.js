/** Every bed at once, in tiles as large as the screen allows. Nothing scrolls out of sight. */

import { ViewList } from "../lib/dom.js";
import { Tile } from "./tile.js";

/** @import {Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */
/** @import {Waves} from "../lib/waves.js" */

/** The width over the height at which a tile's wave and numbers both read best. */
const BEST_ASPECT = 2.4;

/**
 * The number of columns that makes the tiles' contents largest.
 * @param {number} count
 * @param {number} width
 * @param {number} height
 */
function bestColumns(count, width, height) {
  const size = (/** @type {number} */ columns) =>
    Math.min(width / columns / BEST_ASPECT, height / Math.ceil(count / columns));
  let best = 1;
  for (let columns = 2; columns <= count; columns++) {
    best = size(columns) > size(best) ? columns : best;
  }
  return best;
}

export class Grid {
  #element;
  #tiles;

  /**
   * @param {HTMLElement} element
   * @param {Ward} ward
   * @param {Waves} waves
   */
  constructor(element, ward, waves) {
    this.#element = element;
    this.#tiles = new ViewList(element, (/** @type {Bed} */ { id }) => id,
      (bed) => new Tile(ward, waves, bed));
    new ResizeObserver(() => this.#arrange()).observe(element);
  }

  /** @param {Bed[]} beds */
  show(beds) {
    const countBefore = this.#tiles.views.size;
    this.#tiles.show(beds);
    if (beds.length !== countBefore) {
      this.#arrange();
    }
  }

  #arrange() {
    const { clientWidth, clientHeight, style } = this.#element;
    const columns = bestColumns(this.#tiles.views.size, clientWidth, clientHeight);
    style.setProperty("--columns", String(columns));
  }
}
