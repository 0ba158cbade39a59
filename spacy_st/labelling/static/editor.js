// A question's spans and selection. A range is {start, end} in tokens, with the end left out.
// Character offsets only pass through: JavaScript would count an emoji as two.

const overlap = (a, b) => a.start < b.end && b.start < a.end;

export class Editor {
  constructor({ question, earlier }) {
    this.wasSkipped = earlier === "skip";
    this.wasAccepted = earlier === "accept";
    this.text = question.text;
    this.tokens = question.tokens;
    this.spans = question.spans.map((span) => ({ ...this.#range(span), label: span.label }));
    this.asked = this.tokens.map((token) => !question.unknown.some((part) => overlap(part, token)));
    this.history = [];
    this.anchor = this.focus = null;
  }

  get selection() {
    if (this.focus === null) return null;
    return { start: Math.min(this.anchor, this.focus), end: Math.max(this.anchor, this.focus) + 1 };
  }

  get selectedSpan() {
    const { start, end } = this.selection ?? {};
    return this.spans.find((span) => span.start === start && span.end === end);
  }

  get isPartial() {
    return this.asked.includes(false);
  }

  get isEdited() {
    return this.history.length > 0;
  }

  // The tokens before which two spans of one label meet.
  get seams() {
    const meets = (span, before) => before?.end === span.start && before.label === span.label;
    return this.spans.filter((span, index) => meets(span, this.spans[index - 1])).map(({ start }) => start);
  }

  get selectedSeams() {
    const { start, end } = this.selection ?? {};
    return this.seams.filter((seam) => start <= seam && seam <= end);
  }

  spanAt(index) {
    return this.spans.find(({ start, end }) => start <= index && index < end);
  }

  select(anchor, focus = anchor) {
    [this.anchor, this.focus] = [anchor, focus];
  }

  selectSpanAt(index) {
    const span = this.spanAt(index);
    if (span) this.select(span.start, span.end - 1);
  }

  move(step, extend) {
    const selection = this.selection;
    if (!selection) return this.select(Math.max(0, this.asked[step > 0 ? "indexOf" : "lastIndexOf"](true)));
    // From several words, a first step goes to the edge, so that one word of a span can be had.
    const edge = step > 0 ? selection.end - 1 : selection.start;
    const next = !extend && this.anchor !== this.focus ? edge : this.focus + step;
    const focus = Math.max(0, Math.min(next, this.tokens.length - 1));
    this.select(extend ? this.anchor : focus, focus);
  }

  // Faded spans are not asked about, so they are passed over.
  moveToSpan(step) {
    const from = this.selection?.start;
    const spans = this.spans.filter(({ start }) => this.asked[start]);
    if (step < 0) spans.reverse();
    const span = spans.find(({ start }) => (start - from) * step > 0) ?? spans[0];
    if (span) this.selectSpanAt(span.start);
  }

  // Give the selection a label, or none. A span of that label makes way; any other is trimmed.
  label(label) {
    const range = this.selection;
    if (!range || (label && this.selectedSpan?.label === label && this.asked[range.start])) return;
    this.#remember();
    const touched = this.spans.filter((span) => overlap(span, range));
    const rests = touched
      .filter((span) => span.label !== label)
      .flatMap((span) => [{ ...span, end: range.start }, { ...span, start: range.end }])
      .filter(({ start, end }) => start < end);
    const kept = this.spans.filter((span) => !touched.includes(span));
    this.spans = [...kept, ...rests, ...(label ? [{ ...range, label }] : [])];
    this.spans.sort((a, b) => a.start - b.start);
    for (const { start, end } of [range, ...touched]) this.asked.fill(true, start, end);
  }

  join(seams) {
    if (!seams.length) return;
    const [first, last] = [this.spanAt(seams[0] - 1), this.spanAt(seams.at(-1))];
    const between = this.spans.filter((span) => overlap(span, { start: first.start, end: last.end }));
    // A selection over spans of several labels joins only the first pair.
    const isOneRun = between.length === seams.length + 1 && between.every(({ label }) => label === first.label);
    this.select(first.start, (isOneRun ? last : this.spanAt(seams[0])).end - 1);
    this.label(first.label);
  }

  askAll() {
    this.#remember();
    this.asked.fill(true);
  }

  undo() {
    Object.assign(this, this.history.pop());
  }

  // Guesses outside the part that was asked about are not the person's word, so they stay out.
  answer() {
    const spans = this.spans
      .filter(({ start }) => this.asked[start])
      .map(({ start, end, label }) => ({ start: this.tokens[start].start, end: this.tokens[end - 1].end, label }));
    const unknown = [];
    this.tokens.forEach(({ start, end }, index) => {
      if (this.asked[index]) return;
      if (this.asked[index - 1] === false) unknown.at(-1).end = end;
      else unknown.push({ start, end });
    });
    return { answer: "accept", text: this.text, spans, unknown };
  }

  #remember() {
    this.history.push({ spans: this.spans, asked: [...this.asked] });
  }

  #range(offsets) {
    const isInside = (token) => overlap(token, offsets);
    return { start: this.tokens.findIndex(isInside), end: this.tokens.findLastIndex(isInside) + 1 };
  }
}
