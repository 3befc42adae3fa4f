/** Building and changing elements. A string given here always becomes text, never markup. */

/** @typedef {Node | string | null} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, value);
  }
  element.append(...children.filter((child) => child !== null));
  return element;
}

/**
 * @param {string} label
 * @param {(event: MouseEvent) => unknown} action
 * @param {Record<string, string>} attributes
 */
export function button(label, action, attributes = {}) {
  const element = el("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/** A second press so soon and so near was aimed at what the first one hit. */
const REPEAT = { ms: 1000, pixels: 24 };
let lastPress = { atMs: -Infinity, x: 0, y: 0 };

/**
 * A button in a list that moves when it is pressed, and may put another patient under the finger.
 * @param {string} label
 * @param {() => void} action
 * @param {Record<string, string>} attributes
 */
export function listButton(label, action, attributes = {}) {
  return button(label, ({ detail: clicks, timeStamp: atMs, clientX: x, clientY: y }) => {
    const isNear = atMs - lastPress.atMs < REPEAT.ms
      && Math.hypot(x - lastPress.x, y - lastPress.y) < REPEAT.pixels;
    // A key counts no click, and a touch screen counts each tap as the first.
    if (clicks === 0 || (clicks === 1 && !isNear)) {
      lastPress = { atMs, x, y };
      action();
    }
  }, attributes);
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) {
    throw new Error(`The page has no element #${id}.`);
  }
  return element;
}

/**
 * Writes only what differs, so that a steady value costs no layout.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/**
 * Sets the attribute data-NAME, or removes it if there is no value.
 * @param {HTMLElement} element
 * @param {string} name
 * @param {string | null | undefined} value
 */
export function setData(element, name, value) {
  if (!value) {
    delete element.dataset[name];
  } else if (element.dataset[name] !== value) {
    element.dataset[name] = value;
  }
}

/**
 * Keeps one view for each item of a list. A view outlives changes to its item, so that a button
 * is never replaced under a finger.
 * @template Item
 * @template {{element: Element, show: (item: Item) => void, dispose?: () => void}} View
 */
export class ViewList {
  /** @type {Map<string | number, View>} */
  views = new Map();
  #parent;
  #keyOf;
  #create;

  /**
   * @param {Element} parent holds the views and nothing else
   * @param {(item: Item) => string | number} keyOf
   * @param {(item: Item) => View} create
   */
  constructor(parent, keyOf, create) {
    this.#parent = parent;
    this.#keyOf = keyOf;
    this.#create = create;
  }

  /** @param {Item[]} items */
  show(items) {
    const keys = items.map(this.#keyOf);
    for (const [key, view] of this.views) {
      if (!keys.includes(key)) {
        view.element.remove();
        view.dispose?.();
        this.views.delete(key);
      }
    }
    items.forEach((item, index) => {
      const view = this.views.get(keys[index]) ?? this.#create(item);
      this.views.set(keys[index], view);
      const occupant = this.#parent.children.item(index);
      if (occupant !== view.element) {
        this.#parent.insertBefore(view.element, occupant);
      }
      view.show(item);
    });
  }
}
