// Puts a frame's coordinates into the traces that Python has styled. `meta.role` says which.

import { placeLabels } from "./labels.js";

const MOST_ARROWS = 40;
const SHORTEST_ARROW_LEG = 30;
const ARROW_AT = 0.56;

/** Equal for legs of one type between the same nodes, whichever way they run. */
export function legKey({ type, start, end }) {
  return `${type}:${Math.min(start, end)}:${Math.max(start, end)}`;
}

function at(stage, nodes) {
  const pick = (values) => nodes.map((node) => (node === null ? null : values[node]));
  return { x: pick(stage.x), y: pick(stage.y) };
}

function lines(stage, legs) {
  // An out-and-back flight is drawn once, or its dots would fill each other's gaps.
  const distinct = [...new Map(legs.map((leg) => [legKey(leg), leg])).values()];
  return at(
    stage,
    distinct.flatMap((leg) => [leg.start, leg.end, null]),
  );
}

function arrows(stage, lens, legs, marker) {
  const candidates = legs.map(({ start, end }) => {
    const [across, up] = [stage.x[end] - stage.x[start], stage.y[end] - stage.y[start]];
    return {
      x: stage.x[start] + ARROW_AT * across,
      y: stage.y[start] + ARROW_AT * up,
      angle: (Math.atan2(across, up) * 180) / Math.PI,
      pixels: Math.hypot(across, up) / lens.scale,
    };
  });
  const shown = candidates
    .filter(({ x, y, pixels }) => pixels >= SHORTEST_ARROW_LEG && lens.sees(lens.toPixel(x, y)))
    .sort((one, other) => other.pixels - one.pixels)
    .slice(0, MOST_ARROWS);
  const column = (name) => shown.map((arrow) => arrow[name]);
  return { x: column("x"), y: column("y"), marker: { ...marker, angle: column("angle") } };
}

/**
 * `picture` holds the frame and how to dress it: `marked` legs get a halo, legs whose keys are in
 * `faded` recede, `hidden` types are left out, and `labels` turns the names on.
 */
export function fillTraces(traces, stage, lens, picture) {
  const { frame, marked = [], faded = new Set(), hidden = new Set(), labels = true } = picture;
  const legs = frame?.legs ?? [];
  const legsOf = (type, isFaded) =>
    legs.filter((leg) => leg.type === type && faded.has(legKey(leg)) === isFaded);
  const customersOf = (type) =>
    [...stage.x.keys()].filter((node) => node > 0 && (frame?.nodeTypes[node] ?? 0) === type);
  const fillers = {
    halo: () => ({
      ...lines(
        stage,
        marked.filter((leg) => !hidden.has(leg.type)),
      ),
      // On dark paper the full yellow swallows the drone's orange.
      opacity: picture.dark ? 0.45 : 1,
    }),
    faded: ({ meta }) => lines(stage, legsOf(meta.type, true)),
    legs: ({ meta }) => lines(stage, legsOf(meta.type, false)),
    arrows: ({ meta, marker }) => arrows(stage, lens, legsOf(meta.type, false), marker),
    nodes: ({ meta }) => at(stage, customersOf(meta.type)),
    labels: (trace) => placeLabels(stage, lens, trace, labels),
  };
  const filled = traces.map((trace) => ({
    ...trace,
    ...fillers[trace.meta.role]?.(trace),
    visible: !hidden.has(trace.meta.type),
  }));
  const extras = (frame?.extras ?? []).map(({ nodes, ...trace }) => ({
    hoverinfo: "skip",
    showlegend: false,
    ...trace,
    ...(nodes && at(stage, nodes)),
  }));
  const under = (trace) => Boolean(trace.meta?.under);
  return [...extras.filter(under), ...filled, ...extras.filter((trace) => !under(trace))];
}
