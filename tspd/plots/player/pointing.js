// What lies under the pointer, and what to say about it.

import { amount, nameOf } from "./wording.js";

const NODE_REACH = 11;
const LEG_REACH = 7;

function nearest(items, distanceTo, reach) {
  let best = null;
  for (const item of items) {
    const distance = distanceTo(item);
    if (distance < reach) [best, reach] = [item, distance];
  }
  return best;
}

function distanceToSegment([x, y], [fromX, fromY], [toX, toY]) {
  const [across, down] = [toX - fromX, toY - fromY];
  const along = ((x - fromX) * across + (y - fromY) * down) / (across ** 2 + down ** 2 || 1);
  const share = Math.max(0, Math.min(1, along));
  return Math.hypot(x - fromX - share * across, y - fromY - share * down);
}

/** `{node, leg}`: the nearest node if one is in reach, else the nearest leg; null for neither. */
export function hitTest(stage, lens, legs, pixel) {
  const place = (node) => lens.toPixel(stage.x[node], stage.y[node]);
  const toNode = (node) => distanceToSegment(pixel, place(node), place(node));
  const toLeg = (leg) => distanceToSegment(pixel, place(leg.start), place(leg.end));
  const node = nearest(stage.x.keys(), toNode, NODE_REACH);
  return { node, leg: node === null ? nearest(legs, toLeg, LEG_REACH) : null };
}

export function describeHit(stage, frame, { node, leg }) {
  if (leg) {
    const { title, vehicle } = stage.types[leg.type];
    const route = `${nameOf(stage, leg.start)} → ${nameOf(stage, leg.end)}`;
    const time = amount(leg.time, stage.unit);
    return [route, title, `The ${vehicle} takes ${time}, in operation ${leg.operation + 1}`];
  }
  if (node === null) return [];
  const role = node === 0 ? "Depot" : `Customer ${node}`;
  const named = stage.names[node] !== role && stage.names[node] !== String(node);
  const type = node > 0 && stage.types[frame?.nodeTypes[node]];
  return [
    named ? `${stage.names[node]} · ${role.toLowerCase()}` : role,
    type && `Type ${type.number} · ${type.service}`,
    frame?.hovers?.[node],
    stage.truckOnly.includes(node) && "Truck-only",
    stage.noFly.includes(node) && "No-fly: no delivery, launch or landing",
    stage.positions[node],
  ].filter(Boolean);
}
