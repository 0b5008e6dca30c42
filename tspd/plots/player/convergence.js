// The convergence plot, with a cursor at the frame on screen. A click jumps to a frame.

import { box, element } from "./dom.js";
import { PLOTLY_CONFIG, themed } from "./theme.js";

export class Convergence {
  #drawn = "";
  #frames = [];
  #index = 0;

  constructor(player) {
    this.player = player;
    this.plot = box("plot");
    this.dot = box("dot");
    this.cursor = box("cursor", this.dot);
    this.chart = box("chart", this.plot, this.cursor);
    this.chart.title = "Click to jump to the best tour at that point";
    this.names = box("curve-names");
    this.element = box("convergence", this.chart, this.names);
    this.chart.addEventListener("click", (event) => this.#jump(event));
    new ResizeObserver(() => this.draw()).observe(this.chart);
  }

  draw() {
    const { Plotly, scene, theme } = this.player;
    const { clientWidth: width, clientHeight: height } = this.chart;
    const wanted = JSON.stringify([scene?.convergence, theme, width, height]);
    if (!scene || !width || wanted === this.#drawn) return;
    this.#drawn = wanted;
    const { data, layout } = themed(scene.convergence, this.player);
    layout.font.family = theme.font;
    Plotly.react(
      this.plot,
      data,
      { ...layout, width, height },
      { ...PLOTLY_CONFIG, staticPlot: true },
    );
    const entry = ({ name, line, opacity }) =>
      element(
        "span",
        { title: name },
        element("i", { style: `background:${line.color};opacity:${opacity ?? 1}` }),
        name,
      );
    this.names.replaceChildren(...data.map(entry).reverse());
    this.point(this.#frames, this.#index);
  }

  point(frames, index) {
    [this.#frames, this.#index] = [frames, index];
    const frame = frames[index];
    this.cursor.hidden = !frame;
    if (!frame) return;
    const { margin, yaxis } = this.player.scene.convergence.layout;
    const [low, high] = yaxis.range;
    const place = { left: this.#pixelOf(index), top: margin.t, bottom: margin.b };
    for (const [side, pixels] of Object.entries(place)) this.cursor.style[side] = `${pixels}px`;
    this.dot.style.top = `${100 * Math.max(0, (high - frame.cost) / (high - low))}%`;
  }

  #pixelOf(index) {
    const { margin, xaxis, meta } = this.player.scene.convergence.layout;
    const share =
      (Math.log10(meta.frames[index]) - xaxis.range[0]) / (xaxis.range[1] - xaxis.range[0]);
    return margin.l + share * (this.chart.clientWidth - margin.l - margin.r);
  }

  #jump(event) {
    const pixel = event.clientX - this.chart.getBoundingClientRect().left;
    const reached = this.#frames.findLastIndex((_, index) => this.#pixelOf(index) <= pixel + 3);
    this.player.timeline.seek(Math.max(0, reached));
  }
}
