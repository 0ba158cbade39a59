// Everything is built from elements and text nodes, so no text is ever read as markup.

import { directionAtEnd, directionOf } from "./direction.js";

const LONGEST_UNBROKEN_WORD = 14;

export const $ = (id) => document.getElementById(id);

export const labelButtons = [...$("labels").children];
const colors = new Map(labelButtons.map(({ dataset }) => [dataset.label, dataset.color]));

export function element(name, text = "", className = "") {
  const node = document.createElement(name);
  node.textContent = text;
  if (className) node.className = className;
  return node;
}

function mark(label, text) {
  const node = element("mark", text);
  node.dataset.label = label;
  node.style.setProperty("--color", colors.get(label) ?? "#dddddd");
  return node;
}

function smallButton(className, title, data) {
  const node = element("button", "", className);
  Object.assign(node, { type: "button", tabIndex: -1, title, ariaLabel: title });
  Object.assign(node.dataset, data);
  return node;
}

// What follows a span's words: its label, and any buttons. The style sheet draws their text, so
// the sentence's own text stays as it is.
function tail(words, label, ...buttons) {
  const node = element("span", "", "tail");
  const { direction, closingMark } = directionAtEnd(words);
  // Between the last letter and an invisible mark of its direction, the label stays by its word.
  node.dataset.closingMark = closingMark;
  const tag = element("span", "", "tag");
  tag.dataset.label = label;
  const box = node.appendChild(element("span", "", "box"));
  if (direction) box.dir = direction;
  box.append(tag, ...buttons);
  return node;
}

export function drawSentence(parent, editor) {
  parent.replaceChildren();
  parent.dir = directionOf(editor.text);
  const seams = editor.seams;
  let holder = parent;
  editor.tokens.forEach((token, index) => {
    const gap = holder.appendChild(element("span", token.gap));
    gap.dataset.before = index;
    const span = editor.spanAt(index);
    if (span?.start === index) holder = parent.appendChild(mark(span.label));
    const word = holder.appendChild(element("span", token.text, "token"));
    word.dataset.index = index;
    (span ? holder : word).classList.toggle("unasked", !editor.asked[index]);
    if (span?.end !== index + 1) return;
    const buttons = [smallButton("remove", `Remove ${span.label}`, { remove: index })];
    if (seams.includes(span.end)) buttons.push(smallButton("join", "Join with the next span", { join: span.end }));
    const end = tail(token.text, span.label, ...buttons);
    end.querySelector(".tag").dataset.span = index;
    holder.appendChild(element("span", "", token.text.length > LONGEST_UNBROKEN_WORD ? "" : "unbroken")).append(word, end);
    holder = parent;
  });
}

// A sentence of the review list, from the pieces that the server cut it into.
export function drawPieces(pieces) {
  const line = element("span", "", "line");
  line.dir = directionOf(pieces.map(({ text }) => text).join(""));
  for (const { text, label, unknown, differs } of pieces) {
    const node = line.appendChild(label === null ? element("span", text) : mark(label, text));
    node.classList.toggle("unasked", unknown);
    node.classList.toggle("differs", differs);
    if (label !== null) node.append(tail(text, label));
  }
  return line;
}

export function drawSelection(parent, selection) {
  const has = (index) => selection !== null && selection.start <= index && index < selection.end;
  for (const node of parent.querySelectorAll("[data-index], [data-before]")) {
    const { index, before } = node.dataset;
    node.classList.toggle("selected", index ? has(+index) : has(+before) && has(before - 1));
  }
}

// Guidelines write their examples as [text|LABEL].
export function colourExamples(parent) {
  const walker = document.createTreeWalker(parent, NodeFilter.SHOW_TEXT);
  const nodes = [];
  while (walker.nextNode()) nodes.push(walker.currentNode);
  for (const node of nodes) {
    const pieces = node.data.split(/(\[[^[\]|]+\|[^[\]|]+\])/).map((piece, index) => {
      const [text, label] = piece.slice(1, -1).split("|");
      return index % 2 && colors.has(label) ? mark(label, text) : piece;
    });
    node.replaceWith(...pieces);
  }
}

export function drawCurve(svg, points) {
  const [left, right, top, bottom] = [28, 246, 10, 116];
  const add = (name, attributes, text = "", parent = svg) => {
    const node = parent.appendChild(document.createElementNS(svg.namespaceURI, name));
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    node.textContent = text;
    return node;
  };
  svg.replaceChildren();
  if (!points.length) return;
  const x = (size) => left + ((right - left) * size) / points.at(-1)[0];
  const y = (f1) => bottom - ((bottom - top) * f1) / 100;
  for (const f1 of [0, 25, 50, 75, 100]) {
    add("line", { x1: left, x2: right, y1: y(f1), y2: y(f1) });
    add("text", { x: left - 6, y: y(f1) + 4, "text-anchor": "end" }, f1);
  }
  add("polyline", { points: points.map(([size, f1]) => `${x(size)},${y(f1)}`).join(" ") });
  for (const [size, f1] of points) {
    add("title", {}, `F1 ${f1} after ${size}`, add("circle", { cx: x(size), cy: y(f1), r: 3 }));
    add("text", { x: x(size), y: bottom + 15, "text-anchor": "middle" }, size);
  }
  add("text", { x: (left + right) / 2, y: bottom + 30, "text-anchor": "middle" }, "sentences learnt");
}
