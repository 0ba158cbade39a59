// The side panel: the counts and the learning curve.

import { $, drawCurve } from "./drawing.js";

let drawnCurve = null;

export function showProgress(state) {
  for (const id of ["accepted", "skipped", "left"]) $(id).textContent = state[id].toLocaleString("en");
  const answered = state.accepted + state.skipped;
  Object.assign($("bar"), { max: answered + state.left || 1, value: answered });
  $("training").textContent = state.problem ? "" : state.training ? "Learning…" : "The model is up to date";

  const { points, held_out, first_at } = state.curve;
  if (drawnCurve !== JSON.stringify(points)) drawCurve($("curve"), points);
  drawnCurve = JSON.stringify(points);
  const [learnt, f1] = points.at(-1) ?? [];
  const notYet = state.accepted < first_at ? `It appears after ${first_at} accepted sentences.` : "Working it out…";
  $("curve-note").textContent = points.length
    ? `Token F1 is ${f1} on ${held_out} held out of your first ${learnt + held_out} answers.`
    : notYet;
}
