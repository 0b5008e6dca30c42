// Saves a map as it is on screen, with the legend and the credit drawn into the image.

import { asPlotlyText } from "./wording.js";

const LEGEND_PIXELS = 64;

export async function saveImage(map, { format, filename }) {
  const { Plotly, scene, theme } = map.player;
  const { data, layout } = map.figure(map.lens);
  // Plotly leaves an empty trace out of the legend, and all four types belong there.
  for (const trace of data) if (trace.showlegend && !trace.x.length) trace.x = trace.y = [null];
  const corner = { xref: "paper", yref: "paper", x: 1, y: 0, showarrow: false };
  Object.assign(layout, {
    showlegend: true,
    paper_bgcolor: theme.paper,
    height: layout.height + LEGEND_PIXELS,
    margin: { ...layout.margin, b: LEGEND_PIXELS },
    annotations: scene.tiles ? [{ ...corner, text: asPlotlyText(scene.tiles.credit) }] : [],
  });
  const { width, height } = layout;
  const scale = format === "png" ? 3 : 1;
  await Plotly.downloadImage({ data, layout }, { format, filename, width, height, scale });
}
