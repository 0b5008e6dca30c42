// The player: takes scenes (see tspd/plots/scene.py) and keeps one view of them on screen.
// It knows nothing of Streamlit. `emit` carries edits and picks to whoever mounted it.

import { listenForKeys } from "./controls.js";
import { DeliveryView } from "./delivery-view.js";
import { box } from "./dom.js";
import { Legend } from "./legend.js";
import { LessonView } from "./lesson-view.js";
import { listenForZoomKeys } from "./map.js";
import { MapsView } from "./maps-view.js";
import { RunView } from "./run-view.js";
import { saveImage } from "./snapshot.js";
import { readTheme } from "./theme.js";
import { Timeline } from "./timeline.js";
import { Viewport } from "./viewport.js";

const VIEWS = { run: RunView, maps: MapsView, delivery: DeliveryView, lesson: LessonView };

function unpack(frame) {
  const legs = frame.legs.map(([operation, type, start, end, time]) => ({
    operation,
    type,
    start,
    end,
    time,
  }));
  return { ...frame, legs };
}

export class Player {
  timeline = new Timeline();
  viewport = new Viewport();
  tracks = [];
  /** Changes whenever the maps must be drawn again although their frames are the same. */
  look = "";
  #lastCommand;

  constructor(parent, Plotly, emit = () => {}) {
    Object.assign(this, { Plotly, emit });
    this.legend = new Legend(() => this.view.maps.forEach((map) => map.draw()));
    this.root = box("player");
    this.root.tabIndex = 0;
    this.root.setAttribute("role", "group");
    this.root.setAttribute(
      "aria-label",
      "Tour player. Space plays, the arrow keys step, plus and minus zoom.",
    );
    parent.append(this.root);
    listenForKeys(this.root, this.timeline);
    listenForZoomKeys(this.root, this.viewport);
  }

  /** False if the scene builds on parts that never arrived, and must be sent whole. */
  update(scene) {
    const stage = scene.stage.figure ? scene.stage : this.stage;
    const tracks = scene.tracks.map((track) => this.#extended(track));
    if (stage?.id !== scene.stage.id || tracks.includes(null)) return false;
    const isNew = scene.showId !== this.scene?.showId;
    if (!this.scene) this.#lastCommand = scene.command?.id;
    Object.assign(this, { scene, stage, tracks, theme: readTheme(this.root) });
    this.look = JSON.stringify([stage.id, scene.zoomId, scene.labels, scene.tiles, this.theme]);
    this.root.classList.toggle("tspd-dark", this.theme.dark);
    this.root.style.setProperty("--height", scene.height);
    this.viewport.attach(scene.zoomId, stage);
    this.legend.update(stage, scene.marks);
    if (!this.view) {
      this.view = new VIEWS[scene.view](this);
      this.root.append(this.view.element);
    }
    this.view.update(isNew);
    this.#obey(scene.command);
    return true;
  }

  dispose() {
    this.timeline.stop();
    for (const plot of this.root.querySelectorAll(".js-plotly-plot")) this.Plotly.purge(plot);
  }

  #extended({ offset, frames, ...track }) {
    const known = this.tracks.find(({ id }) => id === track.id)?.frames ?? [];
    if (known.length < offset) return null;
    return { ...track, frames: [...known, ...frames.slice(known.length - offset).map(unpack)] };
  }

  #obey(command) {
    if (!command || command.id === this.#lastCommand) return;
    this.#lastCommand = command.id;
    saveImage(this.view.maps[0], command);
  }
}
