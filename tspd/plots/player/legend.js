// The four types, each a switch, and a key to the map's other marks.

import { box, drawing, element } from "./dom.js";

const DASHES = { solid: "none", dash: "6 4", dot: "2 3" };
const SYMBOLS = {
  circle: "M11 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  square: "M10.5 3.5h9v9h-9z",
  diamond: "m15 2.5 5.5 5.5-5.5 5.5L9.5 8z",
  "triangle-up": "m15 2.5 5.5 9.5h-11z",
  ring: "M9 8a6 6 0 1 0 12 0a6 6 0 1 0-12 0",
  cross: "m10 3 10 10m0-10L10 13",
};

function swatch({ colour, dash, width, symbol, hollow }) {
  const stroke = { stroke: colour, "stroke-width": width, "stroke-dasharray": DASHES[dash] };
  const paint = hollow ? { fill: "none", stroke: colour, "stroke-width": 1.5 } : { fill: colour };
  return drawing(
    "svg",
    { viewBox: "0 0 30 16", "aria-hidden": "true" },
    dash ? drawing("path", { d: "M0 8h30", ...stroke }) : null,
    symbol ? drawing("path", { d: SYMBOLS[symbol], ...paint }) : null,
  );
}

export class Legend {
  hidden = new Set();
  element = box("legend");
  /** Goes on top of a map. */
  key = box("key");
  #keyText = "";

  constructor(onToggle) {
    this.onToggle = onToggle;
  }

  update(stage, marks = []) {
    if (!this.element.children.length) {
      this.element.append(...Object.values(stage.types).map((type) => this.#switchFor(type)));
    }
    const entries = [...stage.marks, ...marks];
    if (JSON.stringify(entries) === this.#keyText) return;
    this.#keyText = JSON.stringify(entries);
    this.key.replaceChildren(
      ...entries.map((mark) => element("span", {}, swatch(mark), mark.title)),
    );
  }

  #switchFor(type) {
    const onclick = () => {
      if (!this.hidden.delete(type.number)) this.hidden.add(type.number);
      button.setAttribute("aria-pressed", !this.hidden.has(type.number));
      this.onToggle();
    };
    const attributes = { type: "button", "aria-pressed": true, title: "Show or hide", onclick };
    const button = element("button", attributes, swatch(type), type.title);
    return button;
  }
}
