// Figures come in the light theme's ink and paper; these swap in the page's own.

export function readTheme(root) {
  const style = getComputedStyle(root);
  const paper = style.backgroundColor;
  const [red, green, blue] = paper.match(/[\d.]+/g).map(Number);
  return { ink: style.color, paper, font: style.fontFamily, dark: red + green + blue < 384 };
}

export function themed(figure, { stage, theme }) {
  const swaps = { [stage.ink]: theme.ink, [stage.paper]: theme.paper };
  return JSON.parse(JSON.stringify(figure), (key, value) =>
    key.endsWith("color") && typeof value === "string" ? (swaps[value] ?? value) : value,
  );
}

export const PLOTLY_CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  typesetMath: false,
  doubleClick: false,
};
