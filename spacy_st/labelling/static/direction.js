// Which way text runs. The browser's dir="auto" goes by the first letter, and so draws an English
// sentence backwards if it opens with an Arabic name.

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

// Most words decide. A tie goes left to right.
export function directionOf(text) {
  const words = (text.match(/\p{L}[\p{L}\p{M}]*/gu) ?? []).map((word) => RIGHT_TO_LEFT.test(word));
  const lead = 2 * words.filter(Boolean).length - words.length;
  return lead > 0 ? "rtl" : "ltr";
}

// The direction of a span's last letter, and the invisible mark that runs as that letter does.
// Arabic has a mark of its own, since it changes the order of the numbers that follow.
export function directionAtEnd(words) {
  const letter = words.match(/(\p{L})\p{M}*$/u)?.[1];
  if (!letter) return { direction: null, closingMark: "" };
  if (!RIGHT_TO_LEFT.test(letter)) return { direction: "ltr", closingMark: "\u200e" };
  return { direction: "rtl", closingMark: /\p{scx=Arabic}/u.test(letter) ? "\u061c" : "\u200f" };
}
