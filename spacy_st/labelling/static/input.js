// Keys and the pointer. `page` has the editor on show, the actions, and ways to redraw.

import { $, labelButtons } from "./drawing.js";

function commandFor(event, page) {
  const { key, shiftKey, repeat, target } = event;
  const { editor, actions } = page;
  // A key held down must not answer sentences that nobody has read.
  const once = (action) => (repeat ? () => {} : action);
  if (event.isComposing || target.matches("input, select")) return null;
  if (key === "Enter" && repeat) return () => {};
  // Some layouts type ">" or "+" with AltGr, which Windows reports as Ctrl and Alt.
  const isPlain = event.getModifierState("AltGraph") || !(event.altKey || event.ctrlKey || event.metaKey);
  if (!isPlain) {
    return !event.altKey && !shiftKey && { z: once(actions.undo), a: editor?.isPartial && actions.whole }[key.toLowerCase()];
  }
  if (key === "Escape" && !editor?.selection) return once(actions.cancel);
  if (!editor) return null;
  // Enter does what the page prints, whichever of its buttons has the focus.
  if (key === "Enter") return !target.matches("nav button") && (() => actions.accept(target));
  if (key === " ") return target === document.body && scrollGuidelines(shiftKey);
  if (key === ">") return once(actions.skip);
  if (key.startsWith("Arrow") && target.matches("#guidelines:focus-visible")) return null;
  const button = labelButtons.find(({ dataset }) => dataset.key === key.toLowerCase());
  const rightwards = $("sentence").dir === "rtl" ? -1 : 1;
  const change = {
    ArrowLeft: () => editor.move(-rightwards, shiftKey),
    ArrowRight: () => editor.move(rightwards, shiftKey),
    ArrowUp: () => editor.moveToSpan(-1),
    ArrowDown: () => editor.moveToSpan(1),
    Backspace: () => editor.label(null),
    Delete: () => editor.label(null),
    Escape: () => editor.select(null),
    "+": () => editor.join(editor.selection ? editor.selectedSeams : editor.seams.slice(0, 1)),
  }[key];
  if (button) return () => page.edit(() => editor.label(button.dataset.label));
  return change && (() => page.edit(change));
}

// On a wide page only the guidelines scroll. On a narrow one the browser scrolls the page.
function scrollGuidelines(upwards) {
  if (getComputedStyle(document.querySelector("main")).display !== "grid") return null;
  return () => $("guidelines").scrollBy(0, (upwards ? -0.85 : 0.85) * $("guidelines").clientHeight);
}

function listenToSelecting(page) {
  let drag = null;
  const dataAt = ({ clientX, clientY }) => document.elementFromPoint(clientX, clientY)?.dataset ?? {};

  $("sentence").addEventListener("pointerdown", (event) => {
    const { editor } = page;
    // People start a drag just before a word.
    const index = dataAt(event).index ?? dataAt(event).before;
    if (event.button !== 0 || index === undefined) return;
    const extend = event.shiftKey && editor.selection !== null;
    // A click selects a span, and a second click one word of it.
    const { start, end } = editor.selection ?? {};
    drag = { selectsSpan: !extend && !(editor.selectedSpan && start <= index && index < end) };
    editor.select(extend ? editor.anchor : +index, +index);
    page.showSelection();
  });

  document.addEventListener("pointermove", (event) => {
    const { editor } = page;
    const index = drag && editor ? dataAt(event).index : undefined;
    if (index === undefined || +index === editor.focus) return;
    drag.selectsSpan = false;
    editor.select(editor.anchor ?? +index, +index);
    page.showSelection();
  });

  for (const name of ["pointerup", "pointercancel"]) {
    document.addEventListener(name, () => {
      if (!drag) return;
      if (drag.selectsSpan) page.editor?.selectSpanAt(page.editor.focus);
      drag = null;
      page.showSelection();
    });
  }

  $("sentence").addEventListener("click", ({ target, detail }) => {
    const { editor } = page;
    const { span, remove, join } = target.dataset;
    // The first click of a double click moves things, so the second would hit something else.
    if (detail > 1) return;
    if (span) page.edit(() => editor.selectSpanAt(+span));
    if (join) page.edit(() => editor.join([+join]));
    if (remove) {
      page.edit(() => {
        editor.selectSpanAt(+remove);
        editor.label(null);
      });
    }
  });
}

function listenToButtons(page) {
  // A clicked button must not keep the focus, or Space would press it again and not scroll.
  document.addEventListener("mousedown", (event) => {
    if (!event.target.closest("#labels button, #actions button, nav button, #sentence")) return;
    event.preventDefault();
    document.activeElement.blur();
  });

  // The second click of a double click would answer the next sentence unread.
  let wasUndo = false;
  document.addEventListener("click", ({ target, detail }) => {
    const id = target.closest("#actions button")?.id;
    if (id && (detail < 2 || (id === "undo" && wasUndo))) page.actions[id]();
    wasUndo = id === "undo";
  });

  for (const button of labelButtons) {
    button.style.setProperty("--color", button.dataset.color);
    button.addEventListener("click", () => page.edit(() => page.editor.label(button.dataset.label)));
  }
}

export function listen(page) {
  document.addEventListener("keydown", (event) => {
    const command = commandFor(event, page);
    if (!command) return;
    event.preventDefault();
    command();
  });
  listenToSelecting(page);
  listenToButtons(page);
}
