// The truck, the drone and the customers still to be served, on a canvas above the map.

import { element } from "./dom.js";

const TRUCK = new Path2D(
  "M-10-6H2V4h-12zM3-3h4l3 3.5V4H3zM-8.3 5a2.3 2.3 0 1 0 4.6 0a2.3 2.3 0 1 0-4.6 0" +
    "M3.7 5a2.3 2.3 0 1 0 4.6 0a2.3 2.3 0 1 0-4.6 0",
);
const DRONE = new Path2D("M-4-4 4 4M4-4-4 4");
for (const [x, y] of [
  [-1, -1],
  [-1, 1],
  [1, -1],
  [1, 1],
]) {
  DRONE.moveTo(4.6 * x + 2.7, 4.6 * y);
  DRONE.arc(4.6 * x, 4.6 * y, 2.7, 0, 2 * Math.PI);
}
const STANDING = { wait: "waits", handle: "handling" };

/** The last of the spans, which are in order, that has begun. */
export function spanAt(spans, time) {
  let [low, high] = [0, spans.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (spans[middle].begins <= time) low = middle;
    else high = middle - 1;
  }
  return spans[low];
}

export class Vehicles {
  #covered = [];

  constructor(player, map) {
    Object.assign(this, { player, map });
    this.canvas = element("canvas", { class: "tspd-overlay", "aria-hidden": "true" });
    this.pen = this.canvas.getContext("2d");
    // The covers change far less often than the vehicles move.
    this.covers = element("canvas", { class: "tspd-covers", "aria-hidden": "true" });
    map.plot.after(this.covers, this.canvas);
  }

  draw(time) {
    if (!this.map.lens) return;
    this.#clear(this.canvas);
    const { lanes, servedAt, duration } = this.player.scene.delivery;
    const served = servedAt.filter((moment) => moment !== null && moment <= time).length;
    const wanted = [served, servedAt, this.map.lens];
    if (wanted.some((part, position) => part !== this.#covered[position])) {
      this.#covered = wanted;
      this.#coverUnserved(servedAt, time);
    }
    const [truck, drone] = [lanes.truck, lanes.drone].map((spans) => this.#locate(spans, time));
    const over = time >= duration;
    const aboard = truck && drone && Math.hypot(truck.x - drone.x, truck.y - drone.y) < 1;
    if (truck) this.#drawTruck(truck, over);
    if (drone)
      this.#drawDrone(aboard ? { ...drone, x: drone.x + 13, y: drone.y - 15 } : drone, over);
    if (!this.player.timeline.textIsDue) return;
    const doing = (vehicle) => (over ? "done" : vehicle?.span.activity);
    Object.assign(this.canvas.dataset, { truck: doing(truck), drone: doing(drone), served });
  }

  #clear(canvas) {
    const { width, height } = this.map.lens;
    const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) {
      Object.assign(canvas, { width: across, height: down });
    }
    const pen = canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    return pen;
  }

  #pixelOf(node) {
    const { stage } = this.player;
    return this.map.lens.toPixel(stage.x[node], stage.y[node]);
  }

  #coverUnserved(servedAt, time) {
    const pen = this.#clear(this.covers);
    const { stage, theme } = this.player;
    const radius = stage.markerSize * 0.68;
    pen.beginPath();
    servedAt.forEach((moment, node) => {
      if (moment === null || moment <= time) return;
      const [x, y] = this.#pixelOf(node);
      pen.moveTo(x + radius, y);
      pen.arc(x, y, radius, 0, 2 * Math.PI);
    });
    Object.assign(pen, { fillStyle: theme.paper, strokeStyle: stage.grey, lineWidth: 1.5 });
    pen.fill();
    pen.stroke();
  }

  #locate(spans, time) {
    const span = spanAt(spans, time);
    if (!span || this.player.stage.x[span.end] === undefined) return null;
    const share = Math.min(1, (time - span.begins) / (span.ends - span.begins) || 0);
    const [[fromX, fromY], [toX, toY]] = [this.#pixelOf(span.start), this.#pixelOf(span.end)];
    const [x, y] = [fromX + share * (toX - fromX), fromY + share * (toY - fromY)];
    return { span, share, x, y, leftwards: toX < fromX };
  }

  #drawTruck(truck, over) {
    const { pen } = this;
    this.#badge(truck, 15, this.player.stage.types[truck.span.type ?? 1].colour, over, 1);
    pen.scale(truck.leftwards ? -1 : 1, 1);
    pen.fillStyle = "#fff";
    pen.fill(TRUCK);
    pen.restore();
  }

  #drawDrone(drone, over) {
    const { pen } = this;
    const { types } = this.player.stage;
    this.#badge(drone, 12, types[drone.span.type === 4 ? 4 : 2].colour, over, -1);
    Object.assign(pen, { strokeStyle: "#111", lineWidth: 1.4 });
    pen.stroke(DRONE);
    pen.restore();
  }

  /** Leaves the pen at the vehicle. One that stands still gets a tag and a ring that runs out. */
  #badge({ x, y, span, share }, radius, colour, over, tagSide) {
    const { pen } = this;
    const { theme } = this.player;
    pen.save();
    pen.translate(x, y);
    pen.beginPath();
    pen.arc(0, 0, radius, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: colour, strokeStyle: theme.paper, lineWidth: 2 });
    pen.fill();
    pen.stroke();
    if (over || !STANDING[span.activity]) return;
    pen.beginPath();
    pen.arc(0, 0, radius + 4, (2 * share - 0.5) * Math.PI, 1.5 * Math.PI);
    Object.assign(pen, { strokeStyle: theme.ink, fillStyle: theme.ink, lineWidth: 3 });
    pen.stroke();
    Object.assign(pen, {
      font: `600 13px ${theme.font}`,
      textAlign: "center",
      textBaseline: "middle",
    });
    const tag = [STANDING[span.activity], 0, tagSide * (radius + 15)];
    Object.assign(pen, { strokeStyle: theme.paper, lineWidth: 4, lineJoin: "round" });
    pen.strokeText(...tag);
    pen.fillText(...tag);
  }
}
