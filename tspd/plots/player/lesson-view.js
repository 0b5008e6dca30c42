// The maps, with a board of tables and charts that follows the same timeline.
// Python writes the board (see tspd/plots/learn/board.py), and lesson.css places its parts.

import { box, element } from "./dom.js";
import { MapsView } from "./maps-view.js";
import { PLOTLY_CONFIG, themed } from "./theme.js";

function build(tree) {
  if (!Array.isArray(tree)) return tree;
  const [tag, attributes, ...children] = tree;
  return element(tag, attributes, children.map(build));
}

class Part {
  #figure = null;

  constructor(player, name) {
    this.player = player;
    this.element = element("div", {
      class: "tspd-part",
      "data-part": name,
      style: `grid-area:${name}`,
    });
    new ResizeObserver(() => this.#plot()).observe(this.element);
  }

  show({ tree, ...figure }) {
    if (!tree) {
      this.#figure = figure;
      if (!this.element.firstChild) this.element.append(box("plot"));
      return this.#plot();
    }
    const buttons = () => [...this.element.querySelectorAll("button")];
    const focused = buttons().indexOf(document.activeElement);
    this.element.replaceChildren(build(tree));
    return buttons()[focused]?.focus();
  }

  #plot() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!this.#figure || !width || !height) return;
    const { data, layout } = themed(this.#figure, this.player);
    Object.assign(layout, { width, height });
    layout.font.family = this.player.theme.font;
    this.player.Plotly.react(this.element.firstChild, data, layout, PLOTLY_CONFIG);
  }
}

export class LessonView extends MapsView {
  #parts = new Map();
  #shown = [];

  constructor(player) {
    super(player);
    this.board = box("board", this.grid);
    this.board.onclick = ({ target }) => this.#press(target.closest("button")?.dataset ?? {});
    this.element.prepend(this.board);
    player.timeline.listen(() => this.#follow());
  }

  #press({ pick, seek }) {
    if (pick) this.player.emit({ type: "pick", node: Number(pick), map: 0 });
    if (seek) this.player.timeline.seek(Number(seek));
  }

  #follow() {
    const { scene, timeline, tracks, look } = this.player;
    const frame = tracks[0].frames[timeline.index];
    if (frame === this.#shown[0] && look === this.#shown[1]) return;
    this.#shown = [frame, look];
    this.board.dataset.lesson = scene.lesson;
    for (const [name, content] of Object.entries(frame.board)) {
      if (!this.#parts.has(name)) {
        this.#parts.set(name, new Part(this.player, name));
        this.board.append(this.#parts.get(name).element);
      }
      this.#parts.get(name).show({ ...scene.board?.[name], ...content });
    }
  }
}
