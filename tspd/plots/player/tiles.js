// Street tiles as images under the map's axes, which are in Mercator degrees.

const TILE_PIXELS = 256;
const DEEPEST_ZOOM = 19;
const MOST_TILES = 80;

export function tileImages(template, lens) {
  const ideal = Math.round(Math.log2(360 / (lens.scale * TILE_PIXELS)));
  const zoom = Math.max(0, Math.min(DEEPEST_ZOOM, ideal));
  const count = 2 ** zoom;
  const side = 360 / count;
  const [firstColumn, lastColumn] = lens.xRange.map((x) => Math.floor((x + 180) / side));
  const [lastRow, firstRow] = lens.yRange.map((y) => Math.floor((180 - y) / side));
  const images = [];
  for (let row = Math.max(0, firstRow); row <= Math.min(count - 1, lastRow); row++) {
    for (let column = firstColumn; column <= lastColumn && images.length < MOST_TILES; column++) {
      const values = { z: zoom, x: ((column % count) + count) % count, y: row };
      images.push({
        source: template.replace(/\{([xyz])\}/g, (_, name) => values[name]),
        x: column * side - 180,
        y: 180 - row * side,
        sizex: side,
        sizey: side,
        xref: "x",
        yref: "y",
        sizing: "stretch",
        layer: "below",
        opacity: 0.6,
      });
    }
  }
  return images;
}
