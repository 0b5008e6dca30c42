// One map: a Plotly figure that shows a frame, with zoom, hover and clicks.

import { box, element, iconButton } from "./dom.js";
import { describeHit, hitTest } from "./pointing.js";
import { drawScaleBar } from "./scale-bar.js";
import { PLOTLY_CONFIG, themed } from "./theme.js";
import { tileImages } from "./tiles.js";
import { fillTraces } from "./traces.js";
import { makeLens } from "./viewport.js";

const ZOOM_STEP = 1.6;
const PAN_STEP = 0.15;
const CLICK_SLACK = 5;
const GESTURE_MILLISECONDS = 180;

export class TourMap {
  /** Called with `{node, leg, x, y}`. */
  onClick = () => {};
  /** Called whenever `lens` changes, also in the middle of a drag. */
  onLens = () => {};
  lens = null;
  #picture = null;
  #pressedAt = null;
  #busyUntil = 0;
  #retry = 0;

  constructor(player) {
    this.player = player;
    const { viewport } = player;
    this.plot = box("plot");
    this.tooltip = box("tooltip");
    this.scaleBar = box("scale-bar");
    this.credit = element("a", { class: "tspd-credit", target: "_blank", rel: "noopener" });
    const zoom = box(
      "zoom",
      iconButton("plus", "Zoom in", () => viewport.zoom(ZOOM_STEP)),
      iconButton("minus", "Zoom out", () => viewport.zoom(1 / ZOOM_STEP)),
      iconButton("fit", "Show all stops", () => viewport.fit()),
    );
    this.bar = box("bar", this.scaleBar, zoom);
    this.surface = box("surface", this.plot, this.credit, this.tooltip);
    this.element = box("map", this.surface, this.bar);
    this.#followPointer();
    viewport.listen(() => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.surface);
  }

  /** See `fillTraces` for what a picture holds. */
  show(picture) {
    this.#picture = picture;
    this.tooltip.replaceChildren();
    this.draw();
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.plot;
    if (!this.#picture || !width || !height) return;
    clearTimeout(this.#retry);
    if (this.#pressedAt || performance.now() < this.#busyUntil) {
      // A redraw in the middle of a drag or a scroll would throw the gesture away.
      this.#retry = setTimeout(() => this.draw(), GESTURE_MILLISECONDS / 3);
      return;
    }
    const { Plotly, stage, scene, viewport } = this.player;
    const first = !this.lens;
    this.lens = viewport.lens(width, height);
    const { data, layout } = this.figure(this.lens);
    Plotly.react(this.plot, data, layout, { ...PLOTLY_CONFIG, scrollZoom: true });
    if (first) this.#followGestures();
    drawScaleBar(this.scaleBar, stage, this.lens);
    this.credit.textContent = scene.tiles?.credit ?? "";
    if (scene.tiles?.link) this.credit.href = scene.tiles.link;
    this.onLens();
  }

  figure(lens) {
    const { stage, scene, theme, legend } = this.player;
    const picture = {
      labels: scene.labels,
      ...this.#picture,
      hidden: legend.hidden,
      dark: theme.dark,
    };
    const data = fillTraces(stage.figure.data, stage, lens, picture);
    const figure = themed({ data, layout: stage.figure.layout }, this.player);
    const { layout } = figure;
    Object.assign(layout, { width: lens.width, height: lens.height });
    layout.font.family = theme.font;
    layout.xaxis.range = [...lens.xRange];
    layout.yaxis.range = [...lens.yRange];
    layout.images = scene.tiles ? tileImages(scene.tiles.url, lens) : [];
    return figure;
  }

  locate(event) {
    const corner = this.plot.getBoundingClientRect();
    const pixel = [event.clientX - corner.left, event.clientY - corner.top];
    const { stage, legend } = this.player;
    const legs = (this.#picture.frame?.legs ?? []).filter((leg) => !legend.hidden.has(leg.type));
    const [x, y] = this.lens.toData(...pixel);
    return { ...hitTest(stage, this.lens, legs, pixel), x, y, pixel };
  }

  #followGestures() {
    const ranges = (change) =>
      ["xaxis", "yaxis"].map((axis) =>
        [0, 1].map((end) => change[`${axis}.range[${end}]`] ?? this.plot.layout[axis].range[end]),
      );
    this.plot.on("plotly_relayout", (change) => this.player.viewport.show(...ranges(change)));
    this.plot.on("plotly_relayouting", (change) => {
      this.lens = makeLens(...ranges(change), this.lens.width, this.lens.height);
      this.onLens();
    });
  }

  #followPointer() {
    const hold = () => (this.#busyUntil = performance.now() + GESTURE_MILLISECONDS);
    this.plot.addEventListener("wheel", hold, { capture: true, passive: true });
    this.plot.addEventListener("pointermove", (event) => this.#hover(event));
    this.plot.addEventListener("pointerleave", () => this.tooltip.replaceChildren());
    this.plot.addEventListener("pointerdown", (event) => {
      if (!this.lens || event.button !== 0) return;
      this.player.root.focus({ preventScroll: true });
      this.#pressedAt = event;
      // Plotly covers the page during a drag, so the release is heard on the window.
      const released = new AbortController();
      const release = (up) => {
        released.abort();
        this.#pressedAt = null;
        const moved = Math.hypot(up.clientX - event.clientX, up.clientY - event.clientY);
        if (moved < CLICK_SLACK && up.type === "pointerup") this.onClick(this.locate(up));
        else hold();
      };
      for (const type of ["pointerup", "pointercancel"]) {
        window.addEventListener(type, release, { signal: released.signal });
      }
    });
  }

  #hover(event) {
    if (!this.lens || event.buttons) return;
    const hit = this.locate(event);
    const lines = describeHit(this.player.stage, this.#picture.frame, hit);
    this.tooltip.replaceChildren(...lines.map((line) => element("div", {}, line)));
    const [left, top] = hit.pixel;
    const { offsetWidth: width, offsetHeight: height } = this.tooltip;
    this.tooltip.style.left = `${Math.max(0, Math.min(left + 14, this.lens.width - width))}px`;
    this.tooltip.style.top = `${top > height + 14 ? top - height - 10 : top + 18}px`;
  }
}

export function listenForZoomKeys(root, viewport) {
  const zooms = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };
  const pans = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  root.addEventListener("keydown", (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (zooms[key]) viewport.zoom(zooms[key]);
    else if (key === "0") viewport.fit();
    else if (event.shiftKey && pans[key]) viewport.pan(...pans[key].map((way) => way * PAN_STEP));
    else return;
    event.preventDefault();
  });
}
