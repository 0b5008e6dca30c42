// One tour on the delivery clock. An operation chosen anywhere is highlighted everywhere.

import { Controls } from "./controls.js";
import { box, element } from "./dom.js";
import { Lanes } from "./lanes.js";
import { TourMap } from "./map.js";
import { Numbers } from "./numbers.js";
import { Operations } from "./operations.js";
import { legKey } from "./traces.js";
import { spanAt, Vehicles } from "./vehicles.js";
import { amount } from "./wording.js";

const SECONDS_PER_OPERATION = 1.8;
const [SHORTEST_SHOW, LONGEST_SHOW] = [8, 90];

export class DeliveryView {
  #selected = null;
  #shown = null;

  constructor(player) {
    this.player = player;
    const { legend, timeline } = player;
    this.map = new TourMap(player);
    this.maps = [this.map];
    this.vehicles = new Vehicles(player, this.map);
    this.numbers = new Numbers();
    this.totals = box("totals");
    this.table = new Operations((index) => this.#select(index, this.operations[index].begins));
    this.lanes = new Lanes((time) => this.#select(spanAt(this.operations, time)?.index, time));
    this.controls = new Controls(timeline, "operation");
    this.map.bar.append(legend.key);
    this.element = box(
      "delivery",
      box("stage", this.map.element, legend.element),
      box("side", this.numbers.element, this.totals, this.table.element),
      this.controls.element,
      this.lanes.element,
    );
    this.map.onClick = (hit) => this.#pick(hit);
    this.map.onLens = () => this.vehicles.draw(timeline.position);
    player.root.addEventListener("keydown", ({ key }) => key === "Escape" && this.#select(null));
    timeline.listen(() => this.#follow());
  }

  get operations() {
    return this.player.scene.delivery.operations;
  }

  update(isNew) {
    const { scene, stage, timeline } = this.player;
    const { delivery } = scene;
    if (isNew) {
      this.table.load(stage, delivery);
      this.lanes.load(stage, delivery);
      this.#selected = null;
      this.lanes.select(null);
    }
    this.numbers.show(delivery.numbers);
    const total = ([text, colour]) =>
      element("span", {}, element("i", { style: `background:${colour}` }), text);
    this.totals.replaceChildren(...delivery.totals.map(total));
    const paced = SECONDS_PER_OPERATION * this.operations.length;
    const seconds = Math.max(SHORTEST_SHOW, Math.min(LONGEST_SHOW, paced));
    const clock = { seconds, stops: this.operations.map((operation) => operation.begins) };
    timeline.load({ length: delivery.duration, clock, begin: isNew && scene.begin });
  }

  #pick({ node, leg }) {
    const serves = ({ drone, via, end }) => drone === node || via.includes(node) || end === node;
    const operation =
      node === null ? this.operations[leg?.operation] : this.operations.find(serves);
    this.#select(operation?.index, operation?.begins);
    if (node && this.player.scene.pickable) this.player.emit({ type: "pick", node });
  }

  #select(index, time) {
    this.#selected = index ?? null;
    this.table.select(index);
    this.lanes.select(this.operations[index]);
    if (this.#selected === null) this.#follow();
    else this.player.timeline.seek(time);
  }

  #follow() {
    const { look, root, stage, timeline, tracks } = this.player;
    const [frame] = tracks[0].frames;
    const wanted = [frame, look, this.#selected];
    if (wanted.some((part, position) => part !== this.#shown?.[position])) {
      this.#shown = wanted;
      const marked = frame.legs.filter((leg) => leg.operation === this.#selected);
      this.map.show({
        frame,
        marked,
        faded: new Set(frame.faded?.map((index) => legKey(frame.legs[index]))),
      });
      root.dataset.selected = this.#selected ?? "";
    }
    const time = timeline.position;
    const index = spanAt(this.operations, time)?.index ?? -1;
    this.vehicles.draw(time);
    this.lanes.point(time);
    if (!timeline.textIsDue) return;
    this.table.point(index);
    this.controls.say(
      `Time ${amount(time, stage.unit)} · operation ${index + 1} of ${this.operations.length}`,
    );
  }
}
