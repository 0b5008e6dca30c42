// Building elements. Strings become text nodes, so a user's names are never read as markup.

const SVG = "http://www.w3.org/2000/svg";

const ICONS = {
  play: "M7 4.5v15l12.5-7.5z",
  pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  back: "M15.5 5 8 12l7.5 7 1.5-1.6-5.8-5.4L17 6.6z",
  forward: "M8.5 5 16 12l-7.5 7L7 17.4l5.8-5.4L7 6.6z",
  end: "M5 5.5v13l10-6.5zM16.5 5.5H19v13h-2.5z",
  plus: "M11 5h2v6h6v2h-6v6h-2v-6H5v-2h6z",
  minus: "M5 11h14v2H5z",
  fit: "M4 4h6v2H6v4H4zM14 4h6v6h-2V6h-4zM4 14h2v4h4v2H4zM18 14h2v6h-6v-2h4z",
};

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child !== null) node.append(child);
  return node;
}

export function element(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function drawing(tag, attributes = {}, ...children) {
  return fill(document.createElementNS(SVG, tag), attributes, children);
}

export function box(name, ...children) {
  return element("div", { class: `tspd-${name}` }, ...children);
}

export function textButton(text, onclick, attributes = {}) {
  return element("button", { type: "button", class: "tspd-button", onclick, ...attributes }, text);
}

export function iconButton(icon, name, onclick) {
  const button = element("button", { type: "button", class: "tspd-icon", onclick });
  setIcon(button, icon, name);
  return button;
}

export function setIcon(button, icon, name) {
  if (button.title === name) return;
  button.title = name;
  button.setAttribute("aria-label", name);
  const path = drawing("path", { d: ICONS[icon] });
  button.replaceChildren(drawing("svg", { viewBox: "0 0 24 24", "aria-hidden": "true" }, path));
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Scroll one box, and never the page, until the child shows. */
export function reveal(child, scroller) {
  const [inner, outer] = [child.getBoundingClientRect(), scroller.getBoundingClientRect()];
  const margin = inner.height * 1.5;
  if (inner.top < outer.top + margin) scroller.scrollTop += inner.top - outer.top - margin;
  else if (inner.bottom > outer.bottom) scroller.scrollTop += inner.bottom - outer.bottom;
}
