// Chooses the names that fit: a label vanishes before it covers a node or another label.

import { asPlotlyText, shorten } from "./wording.js";

const LONGEST_LABEL = 22;
const MOST_NODES_IN_VIEW = 320;
const CLEARANCE = 6;
const DEPOT_SIZE = 20;
const PLACES = {
  "top center": [0, -1],
  "bottom center": [0, 1],
  "middle right": [1, 0],
  "middle left": [-1, 0],
};

const ruler = document.createElement("canvas").getContext("2d");

function overlap(one, other) {
  return (
    Math.abs(one.x - other.x) < one.across + other.across &&
    Math.abs(one.y - other.y) < one.up + other.up
  );
}

function inside({ x, y, across, up }, lens) {
  return lens.sees([x - across, y - up]) && lens.sees([x + across, y + up]);
}

export function placeLabels(stage, lens, { textfont, marker }, wanted) {
  const fontSize = textfont.size;
  // Plotly sets a label off by the size of its marker, which is invisible.
  const placed = { x: [], y: [], text: [], textposition: [], marker: { ...marker, size: [] } };
  const dots = [...stage.x.keys()]
    .map((node) => ({ node, pixel: lens.toPixel(stage.x[node], stage.y[node]) }))
    .filter(({ pixel }) => wanted && lens.sees(pixel))
    .map(({ node, pixel: [x, y] }) => ({ node, x, y, across: CLEARANCE, up: CLEARANCE }));
  const taken = [...dots];
  ruler.font = `${fontSize}px sans-serif`;
  for (const dot of dots.length > MOST_NODES_IN_VIEW ? [] : dots) {
    const text = shorten(stage.names[dot.node], LONGEST_LABEL);
    const [across, up] = [ruler.measureText(text).width / 2 + 1, fontSize / 2];
    const size = dot.node === 0 ? DEPOT_SIZE : marker.size;
    const gap = Math.max(size / 2 + 4, CLEARANCE + 2);
    for (const [position, [right, down]] of Object.entries(PLACES)) {
      const [x, y] = [dot.x + right * (across + gap), dot.y + down * (up + gap)];
      const label = { x, y, across, up };
      if (!inside(label, lens) || taken.some((other) => overlap(label, other))) continue;
      taken.push(label);
      placed.x.push(stage.x[dot.node]);
      placed.y.push(stage.y[dot.node]);
      placed.text.push(asPlotlyText(text));
      placed.textposition.push(position);
      placed.marker.size.push(size);
      break;
    }
  }
  return placed;
}
