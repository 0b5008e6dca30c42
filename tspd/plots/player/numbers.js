// The headline numbers of the frame on screen.

import { box, setText } from "./dom.js";
import { amount, percent, whole } from "./wording.js";

const UNKNOWN = "–";
const SAME = 1e-9;

function share(part, total) {
  return total > 0 ? part / total : 0;
}

function gapTo(yardstick, cost) {
  if (!yardstick) return ["Gap to the best", UNKNOWN, ""];
  const gap = share(cost - yardstick.cost, yardstick.cost);
  const tiny = gap > SAME && gap < 0.0005;
  const value = cost === undefined ? UNKNOWN : tiny ? "<0.1%" : percent(gap);
  return [yardstick.title, value, `${yardstick.source} ${amount(yardstick.cost)}`];
}

export class Numbers {
  element = box("numbers");

  /** Each entry is a title, a value and a note. */
  show(entries) {
    while (this.element.children.length > entries.length) this.element.lastChild.remove();
    entries.forEach((entry, position) => {
      const tile =
        this.element.children[position] ??
        this.element.appendChild(box("number", box("title"), box("value"), box("note")));
      entry.forEach((text, line) => setText(tile.children[line], text));
      tile.title = entry.join(" · ");
    });
  }
}

export function headlines({ stage, scene }, frames, index) {
  const frame = frames[index];
  const { truckOnly = null, yardstick } = scene;
  const customers = Math.max(0, stage.x.length - 1);
  const saving = frame && truckOnly !== null && percent(share(truckOnly - frame.cost, truckOnly));
  const best = frames.at(-1);
  const bestNote = frame === best ? "the best of this run" : `best of run: ${amount(best.cost)}`;
  return [
    ["Tour time", frame ? amount(frame.cost, stage.unit) : UNKNOWN, frame ? bestNote : ""],
    [
      "Saved by the drone",
      saving || UNKNOWN,
      truckOnly === null ? "" : `truck-only: ${amount(truckOnly)}`,
    ],
    [
      "Served by drone",
      frame ? whole(frame.droneCustomers) : UNKNOWN,
      `of ${whole(customers)} customer${customers === 1 ? "" : "s"}`,
    ],
    ...(scene.showsGap ? [gapTo(yardstick, frame?.cost)] : []),
  ];
}
