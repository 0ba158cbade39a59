// Keys, the pointer and the server. The page moves on only once the server has saved an answer.

import { colourExamples, drawCurve, drawSelection, drawSentence } from "./drawing.js";
import { Editor } from "./editor.js";

const POLL_MS = 700;
const UNREACHABLE = "The server does not answer. Start it again: this page will go on from here.";

const $ = (id) => document.getElementById(id);
const labelButtons = [...$("labels").children];
const colors = new Map(labelButtons.map(({ dataset }) => [dataset.label, dataset.color]));

let state = null;
let editor = null;
// What Ctrl-Z takes back. Polling leaves it alone, or it could be another tab's answer.
let lastAnswered = null;
let isSending = false;
let sent = 0;
let drag = null;

function say(id, message) {
  $(id).textContent = message ?? "";
  $(id).hidden = !message;
}

function hint() {
  if (!editor) return "";
  const label = editor.selectedSpan?.label;
  if (label) return `This is ${label}. Choose another label, or press Delete.`;
  if (editor.selection) return "Now choose a label, or press its key.";
  return editor.isPartial ? "Check only the words that are not faded." : "Select words to fix their label, then accept.";
}

function drawEditor() {
  if (editor) drawSentence($("sentence"), editor, colors);
  $("sentence").hidden = !editor;
  $("done").hidden = Boolean(editor) || state.left > 0;
  $("waiting").hidden = Boolean(editor) || state.left === 0 || Boolean(state.problem);
  $("whole").hidden = !editor?.isPartial;
  $("accept").disabled = $("skip").disabled = !editor;
  $("undo").disabled = lastAnswered === null && !editor?.history.length;
  showSelection();
}

function showSelection() {
  drawSelection($("sentence"), editor?.selection ?? null);
  $("hint").textContent = hint();
}

function showProgress() {
  for (const id of ["accepted", "skipped", "left"]) $(id).textContent = state[id].toLocaleString("en");
  const answered = state.accepted + state.skipped;
  Object.assign($("bar"), { max: answered + state.left || 1, value: answered });
  $("training").textContent = state.problem ? "" : state.training ? "Learning…" : "The model is up to date";
  say("problem", state.problem);
}

function showCurve() {
  const { points, held_out, first_at } = state.curve;
  drawCurve($("curve"), points);
  const notYet = state.accepted < first_at ? `It appears after ${first_at} accepted sentences.` : "Working it out…";
  $("curve-note").textContent = points.length
    ? `Token F1 is ${points.at(-1)[1]} on ${held_out} of your answers, held out.`
    : notYet;
}

function show(next, withQuestion) {
  const isNewCurve = next.accepted !== state?.accepted || JSON.stringify(next.curve) !== JSON.stringify(state.curve);
  state = next;
  showProgress();
  if (isNewCurve) showCurve();
  if (!withQuestion) return;
  lastAnswered = state.last;
  editor = state.question && new Editor(state.question);
  drawEditor();
}

async function send(path, body, confirmation) {
  if (isSending) return;
  [isSending, sent] = [true, sent + 1];
  $("saved").textContent = "";
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(path, { method: "POST", headers, body: JSON.stringify(body) });
    const reply = await response.json();
    say("error", reply.error);
    if (response.ok) $("saved").textContent = confirmation;
    if ("question" in reply) show(reply, true);
  } catch {
    say("error", "Not saved: the server does not answer. Start it again, then try once more.");
  } finally {
    isSending = false;
  }
}

async function poll() {
  const [sentBefore, wasSending] = [sent, isSending];
  try {
    const response = await fetch("/state");
    const next = await response.json();
    // A reply that crossed with an answer may be older than what is on show.
    if (response.ok && !wasSending && sent === sentBefore) show(next, !editor);
  } catch {
    say("problem", UNREACHABLE);
  }
  setTimeout(poll, editor ? POLL_MS : POLL_MS / 3);
}

function edit(change) {
  if (!editor || isSending) return;
  change();
  $("saved").textContent = "";
  drawEditor();
}

const actions = {
  accept: () => editor && send("/answer", editor.answer(), "✓ Saved"),
  skip: () => editor && send("/answer", { answer: "skip", text: editor.text }, "✓ Skipped"),
  whole: () => editor?.isPartial && edit(() => editor.askAll()),
  undo() {
    if (editor?.history.length) edit(() => editor.undo());
    else if (lastAnswered !== null) send("/undo", { text: lastAnswered }, "✓ Taken back");
  },
};

function commandFor(event) {
  const { key, shiftKey, repeat, target } = event;
  // A key held down must not answer sentences that nobody has read.
  const once = (action) => (repeat ? () => {} : action);
  if (event.altKey) return null;
  if (event.ctrlKey || event.metaKey) {
    return { z: once(actions.undo), a: editor?.isPartial && actions.whole }[key.toLowerCase()];
  }
  if ((key === "Enter" || key === " ") && target.matches("button:focus-visible")) return null;
  if (key.startsWith("Arrow") && target.matches("#guidelines:focus-visible")) return null;
  const button = labelButtons.find(({ dataset }) => dataset.key === key.toLowerCase());
  const change = {
    ArrowLeft: () => editor.move(-1, shiftKey),
    ArrowRight: () => editor.move(1, shiftKey),
    ArrowUp: () => editor.moveToSpan(-1),
    ArrowDown: () => editor.moveToSpan(1),
    Backspace: () => editor.label(null),
    Delete: () => editor.label(null),
    Escape: () => editor.select(null),
  }[key];
  if (button) return () => button.click();
  if (change) return () => edit(change);
  return { Enter: once(actions.accept), " ": once(actions.skip) }[key];
}

document.addEventListener("keydown", (event) => {
  const command = commandFor(event);
  if (!command) return;
  event.preventDefault();
  command();
});

const dataAt = ({ clientX, clientY }) => document.elementFromPoint(clientX, clientY)?.dataset ?? {};

$("sentence").addEventListener("pointerdown", (event) => {
  // People start a drag just before a word.
  const index = dataAt(event).index ?? dataAt(event).before;
  if (event.button !== 0 || index === undefined) return;
  const extend = event.shiftKey && editor.selection !== null;
  // A click selects a span, and a second click one word of it.
  const { start, end } = editor.selection ?? {};
  drag = { selectsSpan: !extend && !(editor.selectedSpan && start <= index && index < end) };
  editor.select(extend ? editor.anchor : +index, +index);
  showSelection();
});

document.addEventListener("pointermove", (event) => {
  const index = drag && editor ? dataAt(event).index : undefined;
  if (index === undefined || +index === editor.focus) return;
  drag.selectsSpan = false;
  editor.select(editor.anchor ?? +index, +index);
  showSelection();
});

document.addEventListener("pointerup", () => {
  if (drag?.selectsSpan) editor?.selectSpanAt(editor.focus);
  drag = null;
  showSelection();
});

$("sentence").addEventListener("click", ({ target }) => {
  if (target.dataset.remove === undefined) return;
  edit(() => {
    editor.selectSpanAt(+target.dataset.remove);
    editor.label(null);
  });
});

// A clicked button must not keep the focus, or Enter would press it again and not accept.
$("work").addEventListener("mousedown", (event) => {
  if (!event.target.closest("button, #sentence")) return;
  event.preventDefault();
  document.activeElement.blur();
});

for (const [id, action] of Object.entries(actions)) {
  // The second click of a double click would answer the next sentence unread.
  $(id).addEventListener("click", ({ detail }) => (detail < 2 || id === "undo") && action());
}
for (const button of labelButtons) {
  button.style.setProperty("--color", button.dataset.color);
  button.addEventListener("click", () => edit(() => editor.label(button.dataset.label)));
}
colourExamples($("guidelines"), colors);
poll();
