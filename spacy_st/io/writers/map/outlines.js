// The outlines of countries and states, cut down to what a view needs.

const STEPS_IN_A_DEGREE = 100;

/** Whether two boxes of least x, greatest x, least y and greatest y meet. */
const overlap = (a, b) => a[0] <= b[1] && a[1] >= b[0] && a[2] <= b[3] && a[3] >= b[2];

/** An outline and its copies a world to either side, from steps of longitude and latitude. */
function readOutline(steps) {
  const [xs, ys] = [[], []];
  const box = [Infinity, -Infinity, Infinity, -Infinity];
  for (let at = 0, lon = 0, lat = 0; at < steps.length; at += 2) {
    const [x, y] = [
      (lon += steps[at]) / STEPS_IN_A_DEGREE,
      mercator((lat += steps[at + 1]) / STEPS_IN_A_DEGREE),
    ];
    xs.push(x);
    ys.push(y);
    box.splice(
      0,
      4,
      Math.min(box[0], x),
      Math.max(box[1], x),
      Math.min(box[2], y),
      Math.max(box[3], y),
    );
  }
  return [-360, 0, 360].map((shift) => ({
    xs,
    ys,
    shift,
    box: [box[0] + shift, box[1] + shift, box[2], box[3]],
  }));
}

function simplified(lines, reach, scale) {
  const data = { xs: [], ys: [] };
  for (const { xs, ys, shift, box } of lines) {
    if (!overlap(box, reach) || box[1] - box[0] + box[3] - box[2] < scale) continue;
    const kept = [0];
    for (let at = 1, last = 0; at < xs.length; at++) {
      const step = Math.abs(xs[at] - xs[last]) + Math.abs(ys[at] - ys[last]);
      if (step > 1.5 * scale || at === xs.length - 1) kept.push((last = at));
    }
    data.xs.push(kept.map((at) => xs[at] + shift));
    data.ys.push(kept.map((at) => ys[at]));
  }
  return data;
}
