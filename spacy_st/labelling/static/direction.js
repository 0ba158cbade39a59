// Which way text runs. The browser's dir="auto" goes by the first letter, and so draws an English
// sentence backwards if it opens with an Arabic name.

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

// Most words decide. A tie goes left to right.
export function directionOf(text) {
  const words = (text.match(/\p{L}[\p{L}\p{M}]*/gu) ?? []).map((word) => RIGHT_TO_LEFT.test(word));
  const lead = 2 * words.filter(Boolean).length - words.length;
  return lead > 0 ? "rtl" : "ltr";
}

// An invisible character with the direction of a span's last letter. Between the two, the span's
// label stays beside its word, whichever way the sentence runs.
export function closingMark(words) {
  const letter = words.match(/(\p{L})\p{M}*$/u)?.[1];
  return letter ? (RIGHT_TO_LEFT.test(letter) ? "\u200f" : "\u200e") : "";
}
