// Everything is built from elements and text nodes, so no text is ever read as markup.

function element(name, text = "") {
  const node = document.createElement(name);
  node.textContent = text;
  return node;
}

function mark(label, colors, text) {
  const node = element("mark", text);
  node.dataset.label = label;
  node.style.setProperty("--color", colors.get(label) ?? "#dddddd");
  return node;
}

export function drawSentence(parent, editor, colors) {
  parent.replaceChildren();
  let holder = parent;
  editor.tokens.forEach((token, index) => {
    const gap = element("span", token.gap);
    gap.dataset.before = index;
    holder.append(gap);
    const span = editor.spans.find(({ start, end }) => start <= index && index < end);
    if (span?.start === index) holder = parent.appendChild(mark(span.label, colors));
    const word = holder.appendChild(element("span", token.text));
    word.className = "token";
    word.dataset.index = index;
    (span ? holder : word).classList.toggle("unasked", !editor.asked[index]);
    if (span?.end === index + 1) {
      const remove = holder.appendChild(element("button"));
      Object.assign(remove, { tabIndex: -1, title: `Remove ${span.label}` });
      Object.assign(remove.dataset, { label: span.label, remove: index });
      holder = parent;
    }
  });
}

export function drawSelection(parent, selection) {
  const has = (index) => selection !== null && selection.start <= index && index < selection.end;
  for (const node of parent.querySelectorAll("span")) {
    const { index, before } = node.dataset;
    node.classList.toggle("selected", index ? has(+index) : has(+before) && has(before - 1));
  }
}

// Guidelines write their examples as [text|LABEL].
export function colourExamples(parent, colors) {
  const walker = document.createTreeWalker(parent, NodeFilter.SHOW_TEXT);
  const nodes = [];
  while (walker.nextNode()) nodes.push(walker.currentNode);
  for (const node of nodes) {
    const pieces = node.data.split(/(\[[^[\]|]+\|[^[\]|]+\])/).map((piece, index) => {
      const [text, label] = piece.slice(1, -1).split("|");
      return index % 2 && colors.has(label) ? mark(label, colors, text) : piece;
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
