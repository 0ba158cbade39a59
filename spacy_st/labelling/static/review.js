// The list of answers. It keeps its order while a person works down it, and is sorted again
// only when they change a filter, ask for more, or come back from labelling.

import { $, drawPieces, element } from "./drawing.js";
import { request } from "./requests.js";

const ROWS_AT_A_TIME = 50;
const POLL_MS = 700;
const TYPING_MS = 150;

const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export class ReviewList {
  #limit = ROWS_AT_A_TIME;
  #loads = 0;
  #timer = null;
  #opened = null;
  #scroll = [0, 0];

  constructor(open) {
    this.open = open;
    $("filters").addEventListener("submit", (event) => event.preventDefault());
    $("filters").addEventListener("input", () => {
      this.#limit = ROWS_AT_A_TIME;
      this.#loadAfter(TYPING_MS, true);
    });
    $("more").addEventListener("click", () => {
      this.#limit += ROWS_AT_A_TIME;
      this.load();
    });
    $("rows").addEventListener("keydown", (event) => {
      const item = event.target.closest("li");
      const next = { ArrowDown: item.nextSibling, ArrowUp: item.previousSibling }[event.key];
      if (!next) return;
      event.preventDefault();
      next.firstChild.focus();
    });
  }

  async load(fromTheTop = false) {
    clearTimeout(this.#timer);
    const { search, show, order } = Object.fromEntries(new FormData($("filters")));
    const [, filter, value] = show.match(/^(\w+):(.*)$/);
    const query = new URLSearchParams({ search, [filter]: value, order, limit: this.#limit });
    const load = ++this.#loads;
    const { ok, reply } = await request(`/answers?${query}`);
    if (load !== this.#loads || $("review").hidden) return;
    if (!ok) return this.#loadAfter(POLL_MS, fromTheTop);
    const isWaiting = order === "disagreement" && reply.checking;
    // Rows would be sorted again under the pointer, so none is shown until their order is known.
    $("rows").replaceChildren(...(isWaiting ? [] : reply.rows.map((row) => this.#item(row))));
    $("more").hidden = isWaiting || reply.rows.length === reply.total;
    if (fromTheTop) $("list").scrollTop = 0;
    $("found").textContent = isWaiting ? "Testing each answer against a model trained without it…" : summary(reply, order);
    if (isWaiting) this.#loadAfter(POLL_MS);
  }

  // Come back to the row that was opened, which `row` replaces if it was corrected.
  resume(row) {
    if (row) this.#opened.replaceWith((this.#opened = this.#item(row)));
    $("list").scrollTop = this.#scroll[0];
    scrollTo(0, this.#scroll[1]);
    this.#opened.firstChild.focus({ preventScroll: true });
  }

  #loadAfter(delay, fromTheTop) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.load(fromTheTop), delay);
  }

  #item(row) {
    const item = element("li");
    const button = item.appendChild(element("button", "", row.skipped ? "skipped" : ""));
    button.append(element("span", row.skipped ? `${row.number} skipped` : row.number, "note"), drawPieces(row.pieces));
    if (row.model) button.append(element("span", "model", "note"), drawPieces(row.model));
    button.addEventListener("click", () => {
      [this.#opened, this.#scroll] = [item, [$("list").scrollTop, scrollY]];
      this.open(row);
    });
    return item;
  }
}

function summary({ total, disputed }, order) {
  if (!total) return "No answers here.";
  const dissent = `A model trained without them disagrees with ${disputed.toLocaleString("en")}. `;
  return `${count(total, "answer")}. ${order === "disagreement" ? dissent : ""}Open one to change it.`;
}
