// The delivery's timeline: a lane for each vehicle, coloured by type, with waiting hatched.

import { box, element } from "./dom.js";
import { amount, nameOf } from "./wording.js";

const DOINGS = { drive: "drives", fly: "flies", ride: "rides", wait: "waits", handle: "handling" };

export class Lanes {
  #duration = 1;

  /** `onPick` gets the time that was clicked. */
  constructor(onPick) {
    this.rows = { truck: box("lane"), drone: box("lane") };
    this.band = box("band");
    this.cursor = box("clock-hand");
    this.ticks = box("ticks");
    const tracks = box("tracks", this.rows.truck, this.rows.drone, this.band, this.cursor);
    tracks.addEventListener("click", (event) => {
      const { left, width } = tracks.getBoundingClientRect();
      onPick(((event.clientX - left) / width) * this.#duration);
    });
    const names = box("lane-names", element("span", {}, "Truck"), element("span", {}, "Drone"));
    this.element = box("lanes", names, tracks, this.ticks);
  }

  load(stage, { lanes, duration }) {
    this.#duration = duration || 1;
    for (const [vehicle, row] of Object.entries(this.rows)) {
      row.replaceChildren(...lanes[vehicle].map((span) => this.#bar(stage, span)));
    }
    const power = 10 ** Math.floor(Math.log10(this.#duration / 4));
    const gap = power * ([5, 2].find((digit) => digit * power <= this.#duration / 4) ?? 1);
    const ticks = Array.from(
      { length: Math.ceil((0.97 * duration) / gap) },
      (_, count) => count * gap,
    );
    const tick = (time) =>
      element(
        "span",
        { style: `left:${this.#share(time)}` },
        `${Number(time.toPrecision(4))} ${stage.unit}`,
      );
    this.ticks.replaceChildren(...ticks.map(tick));
  }

  point(time) {
    this.cursor.style.transform = `translateX(${this.#share(time)})`;
  }

  select(operation) {
    this.band.hidden = !operation;
    if (operation) this.band.style.cssText = this.#extent(operation);
  }

  #share(time) {
    return `${(100 * time) / this.#duration}%`;
  }

  #extent({ begins, ends }) {
    return `left:${this.#share(begins)};width:${this.#share(ends - begins)}`;
  }

  #bar(stage, span) {
    const place = span.type
      ? `${nameOf(stage, span.start)} → ${nameOf(stage, span.end)}`
      : `at ${nameOf(stage, span.end)}`;
    const colour = span.type ? `;background:${stage.types[span.type].colour}` : "";
    return element("i", {
      class: `tspd-${span.activity}`,
      style: this.#extent(span) + colour,
      title: `Operation ${span.operation + 1}: ${DOINGS[span.activity]} ${place}, ${amount(span.ends - span.begins, stage.unit)}`,
    });
  }
}
