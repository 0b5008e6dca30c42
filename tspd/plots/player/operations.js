// The table of operations.

import { box, element, reveal } from "./dom.js";
import { amount, nameOf } from "./wording.js";

const HEADINGS = [
  "#",
  "Launch",
  "Drone to",
  "Truck stops",
  "Rendez­vous",
  "Truck time",
  "Drone time",
  "Who waits",
];
const NONE = "–";

function cellsOf(stage, operation) {
  const name = (node) => nameOf(stage, node);
  const { index, start, end, drone, via, drive, flight, waiter, wait } = operation;
  return [
    String(index + 1),
    name(start),
    drone === null ? "rides" : name(drone),
    via.map(name).join(", ") || NONE,
    name(end),
    amount(drive),
    drone === null ? NONE : amount(flight),
    waiter ? `${waiter} ${Math.max(drive, flight) >= 1 ? wait.toFixed(2) : amount(wait)}` : NONE,
  ];
}

export class Operations {
  #current = null;

  /** `onPick` gets an operation's index. */
  constructor(onPick) {
    this.onPick = onPick;
    this.body = element("tbody");
    const head = element(
      "tr",
      {},
      HEADINGS.map((text) => element("th", { scope: "col" }, text)),
    );
    const table = element(
      "table",
      { "aria-label": "Operations" },
      element("thead", {}, head),
      this.body,
    );
    this.element = box("operations", table);
    this.body.addEventListener("keydown", (event) => this.#moveByKey(event));
  }

  load(stage, { operations }) {
    const rows = operations.map((operation) =>
      element(
        "tr",
        {
          tabindex: operation.index === 0 ? 0 : -1,
          class: operation.faulty ? "tspd-faulty" : undefined,
          style: `--colour:${stage.types[operation.type].colour}`,
          onclick: () => this.onPick(operation.index),
        },
        cellsOf(stage, operation).map((text) => element("td", { title: text }, text)),
      ),
    );
    this.body.replaceChildren(...rows);
    this.#current = null;
  }

  /** Marks the operation that the clock is in. */
  point(index) {
    const row = this.body.children[index];
    if (!row || row === this.#current) return;
    this.#current?.removeAttribute("aria-current");
    row.setAttribute("aria-current", "step");
    this.#current = row;
    if (!this.element.matches(":hover")) reveal(row, this.element);
  }

  select(index) {
    this.body.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    const row = this.body.children[index];
    row?.setAttribute("aria-selected", "true");
    if (row) reveal(row, this.element);
  }

  #moveByKey(event) {
    const { target: row, key } = event;
    const next = { ArrowUp: row.previousSibling, ArrowDown: row.nextSibling, Enter: row }[key];
    if (!next || event.shiftKey) return;
    event.preventDefault();
    next.focus();
    next.click();
  }
}
