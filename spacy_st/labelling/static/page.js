// The page's three views, and what its actions do. It moves on only once the server has saved.

import { $, colourExamples, drawSelection, drawSentence } from "./drawing.js";
import { Editor } from "./editor.js";
import { listen } from "./input.js";
import { showProgress } from "./progress.js";
import { CONFLICT, OUTDATED_PAGE, request } from "./requests.js";
import { ReviewList } from "./review.js";

const POLL_MS = 700;
const SLACK_PIXELS = 16; // A line is taller than its letters.
const UNREACHABLE = "The server does not answer. Start it again: this page will go on from here.";

let state = null;
let view = "label"; // or "list", or "correct"
let question = null; // The editor of the next sentence. It keeps its edits during a review.
let correction = null; // {row, editor}
let savedRevision = null; // The answer that this tab last said was saved.
let warning = null;
let isOutdated = false;
let isSending = false;
let sent = 0;

const list = new ReviewList(openAnswer);
const editorOf = (reply) => (reply.question && !reply.awaits_guess ? new Editor(reply) : null);
const currentEditor = () => (isOutdated ? null : { label: question, correct: correction?.editor }[view]) ?? null;

function say(id, message) {
  $(id).textContent = message || "";
  $(id).hidden = !message;
}

function hint(editor) {
  if (!editor) return "";
  const label = editor.selectedSpan?.label;
  if (editor.selectedSeams.length) return "Two spans of one label meet here. Press + to join them.";
  if (label) return `This is ${label}. Choose another label, or press Delete.`;
  if (editor.selection) return "Now choose a label, or press its key.";
  if (editor.wasSkipped) return "You skipped this sentence. Any labels are the model's guess.";
  if (editor.isPartial) return "Check only the words that are not faded.";
  return editor.wasAccepted ? "This is your earlier answer." : "Select words to fix their label, then accept.";
}

function showSelection() {
  drawSelection($("sentence"), currentEditor()?.selection ?? null);
  $("hint").textContent = warning ?? hint(currentEditor());
  $("hint").classList.toggle("warning", warning !== null);
}

// In the list Undo takes back only a correction, and in an opened answer only an edit.
const canUndoOnServer = () =>
  Boolean(state?.last) && (view === "label" || (view === "list" && state.last_is_correction));

function drawControls() {
  const editor = currentEditor();
  const isDone = view === "label" && !editor && state?.left === 0 && !state.question && !isOutdated;
  const isWaiting = !editor && !isDone && !state?.problem && !isOutdated;
  const awaitsGuess = view === "correct" || state?.awaits_guess;
  say("waiting", isWaiting && (awaitsGuess ? "Waiting for the model's guess…" : "Reading and ranking your texts…"));
  $("done").hidden = !isDone;
  $("labels").hidden = isDone || isOutdated;
  $("actions").hidden = isOutdated;
  $("reload").hidden = !isOutdated;
  $("accept").hidden = $("skip").hidden = view === "list" || isDone;
  $("accept").disabled = $("skip").disabled = !editor;
  $("accept").firstChild.textContent = view === "correct" && !editor?.wasSkipped ? "Save" : "Accept";
  $("whole").hidden = !editor?.isPartial;
  $("cancel").hidden = view !== "correct";
  $("undo").disabled = !editor?.isEdited && !canUndoOnServer();
  const undoesCorrection = !editor?.isEdited && canUndoOnServer() && state.last_is_correction;
  $("undo").firstChild.textContent = undoesCorrection ? "Undo correction" : "Undo";
}

function draw() {
  const editor = currentEditor();
  warning = null;
  document.body.classList.toggle("listing", view === "list");
  $("editing").hidden = view === "list";
  $("review").hidden = view !== "list";
  $("to-label").setAttribute("aria-pressed", view === "label");
  $("to-review").setAttribute("aria-pressed", view !== "label");
  say("correcting", view === "correct" && `Correcting answer ${correction.row.number}`);
  if (editor) drawSentence($("sentence"), editor);
  $("sentence").hidden = !editor;
  drawControls();
  showSelection();
}

function goTo(next) {
  view = next;
  if (view !== "correct") correction = null;
  document.activeElement.blur();
  draw();
  scrollTo(0, 0);
}

function setState(next) {
  state = next;
  showProgress(state);
  say("problem", state.problem);
  drawControls();
}

function setOutdated(is) {
  if (isOutdated === is) return;
  isOutdated = is;
  say("error", null);
  draw();
}

function clearMessages() {
  $("saved").textContent = "";
  say("error", null);
}

// Send a change. The result is null unless the server has replied with its state.
async function send(path, body, confirmation) {
  if (isSending) return null;
  [isSending, sent] = [true, sent + 1];
  clearMessages();
  const result = await request(path, body);
  const { ok, status, reply } = result;
  isSending = false;
  say("error", status ? reply.error : "Not saved: the server does not answer. Start it again, then try once more.");
  if (!ok && status !== CONFLICT) return null;
  if (ok) $("saved").textContent = confirmation;
  savedRevision = reply.revision;
  setState(reply);
  return result;
}

function showNextQuestion() {
  question = editorOf(state);
  if (view === "label") goTo("label");
}

async function poll() {
  const [sentBefore, wasSending] = [sent, isSending];
  const { ok, status, reply } = await request(`/state?saved=${savedRevision ?? ""}`);
  if (status) setOutdated(status === OUTDATED_PAGE);
  if (!ok) {
    say("problem", reply.error ?? UNREACHABLE);
    $("training").textContent = "";
  } else if (!wasSending && sent === sentBefore) {
    // A reply that crossed with an answer may be older than what is on show.
    setState(reply);
    if (reply.overruled) {
      clearMessages();
      say("error", "Your last answer has since been changed or taken back in another tab.");
      savedRevision = null;
    }
    if (!question && editorOf(reply)) showNextQuestion();
  }
  setTimeout(poll, question || state?.left === 0 ? POLL_MS : POLL_MS / 3);
}

async function openAnswer(row) {
  const opened = (correction = { row, editor: null });
  clearMessages();
  while (correction === opened && !opened.editor) {
    const { status, reply } = await request(`/answers/${row.revision}`);
    if (correction !== opened) return;
    if (status === CONFLICT) return showList(reply.error);
    opened.editor = editorOf(reply);
    goTo("correct");
    if (!opened.editor) await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
}

function showList(error) {
  say("error", error);
  goTo("list");
  list.load();
}

function backToList(row) {
  goTo("list");
  list.resume(row);
}

function edit(change) {
  if (!currentEditor() || isSending) return;
  change();
  $("saved").textContent = "";
  draw();
}

// An action that may be a slip shows its warning first, and is done when asked for again.
function isConfirmed(message) {
  if (!message || warning === message) return true;
  warning = message;
  showSelection();
  return false;
}

const mayLeave = () =>
  !isSending && isConfirmed(correction?.editor?.isEdited && "Leaving drops your edits. Do it again to leave.");

async function save(answer, confirmation) {
  if (view === "label") {
    if (await send("/answer", answer, confirmation)) showNextQuestion();
    return;
  }
  const result = await send(`/answers/${correction.row.revision}`, answer, confirmation);
  if (result?.ok) backToList(result.reply.row);
  else if (result) showList(result.reply.error);
}

// Scroll to the end of the sentence if the buttons hide it, and tell whether they did.
function revealEnd() {
  const hidden = $("sentence").getBoundingClientRect().bottom - $("hint").getBoundingClientRect().top;
  if (hidden < SLACK_PIXELS) return false;
  scrollBy(0, hidden + 3 * SLACK_PIXELS);
  return true;
}

function doubtAboutAccepting(editor, focused) {
  if (revealEnd()) return "The sentence goes on. Check its end, and accept again.";
  const isOtherButton = focused?.matches("#actions button:not(#accept)");
  if (isOtherButton && (!editor.isEdited || focused.id === "cancel")) {
    return "Space presses the outlined button. Press Enter again to accept the sentence.";
  }
  return editor.wasSkipped && !editor.isEdited && "You had skipped this sentence. Accept again to save it as shown.";
}

const actions = {
  accept(focused) {
    const editor = currentEditor();
    if (editor && isConfirmed(doubtAboutAccepting(editor, focused))) save(editor.answer(), "✓ Saved");
  },
  skip() {
    const editor = currentEditor();
    const losesWork = editor?.isEdited || (view === "correct" && editor?.wasAccepted);
    if (editor && isConfirmed(losesWork && "Skipping drops your labels. Skip again to go ahead.")) {
      save({ answer: "skip", text: editor.text }, "✓ Skipped");
    }
  },
  whole: () => edit(() => currentEditor().askAll()),
  cancel: () => view === "correct" && mayLeave() && backToList(),
  async undo() {
    if (currentEditor()?.isEdited) return edit(() => currentEditor().undo());
    if (!canUndoOnServer()) {
      const isOthers = view === "label" && state?.accepted + state?.skipped > 0;
      return isOthers && say("error", "The last answer was given in another tab. You can change it under Review.");
    }
    const isCorrection = state.last_is_correction;
    const result = await send("/undo", { text: state.last }, isCorrection ? "✓ Correction taken back" : "✓ Taken back");
    if (result && isCorrection) showList(result.reply.error);
    else if (result) showNextQuestion();
  },
};

$("to-label").addEventListener("click", () => {
  if (!mayLeave()) return;
  clearMessages();
  goTo("label");
});
$("to-review").addEventListener("click", () => {
  if (view === "correct") return actions.cancel();
  if (!mayLeave()) return;
  clearMessages();
  showList();
});
$("reload").addEventListener("click", () => location.reload());
listen({
  actions,
  edit,
  showSelection,
  get editor() {
    return currentEditor();
  },
});
colourExamples($("guidelines"));
draw();
poll();
