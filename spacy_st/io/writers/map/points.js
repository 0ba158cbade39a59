// The page's data. A point is one phrase, and a site is all the points of one place and radius.

const PRECISIONS = [
  { name: "10 km", km: 10, colour: "#d9480f" },
  { name: "50 km", km: 50, colour: "#e39b16" },
  { name: "a wider area", km: Infinity, colour: "#7a5cb8" },
];
const KM_IN_A_DEGREE = 111.2;
const MAX_LATITUDE = 85;

const byId = (id) => document.getElementById(id);
const readData = (id) => JSON.parse(byId(id).textContent);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** An element whose children may be strings. They are never read as markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Mercator's y, in the units of a degree of longitude. */
function mercator(latitude) {
  const radians = (Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, latitude)) * Math.PI) / 180;
  return (Math.asinh(Math.tan(radians)) * 180) / Math.PI;
}

/** The value below which a share of some sorted numbers lies. */
function quantile(sorted, share) {
  return sorted[Math.round(share * (sorted.length - 1))];
}

function makeSite(lat, lon, km, name) {
  // Mercator keeps a circle nearly round, but moves its centre towards the pole.
  const [south, north] = [-1, 1].map((sign) => mercator(lat + (sign * km) / KM_IN_A_DEGREE));
  return {
    lat,
    lon,
    km,
    name: name || `${lat}, ${lon}`,
    x: lon,
    y: mercator(lat),
    ringY: (south + north) / 2,
    ringRadius: (north - south) / 2,
    precision: PRECISIONS.findIndex((precision) => km <= precision.km),
    shown: [],
  };
}

/** Returns the points in order of time, the undated last, and their sites. */
function readPoints() {
  const columns = readData("columns");
  const sites = new Map();
  const points = [];
  for (const [source, cells, found] of readData("records")) {
    const fields = [];
    for (let at = 0; at < cells.length; at += 2) fields.push([columns[cells[at]], cells[at + 1]]);
    const record = { source, fields };
    for (const [lat, lon, km, name, start, end, value, sentence, marks, offset] of found) {
      const key = [lat, lon, km, name].join();
      if (!sites.has(key)) sites.set(key, makeSite(lat, lon, km, name));
      points.push({
        record,
        value,
        sentence,
        marks,
        site: sites.get(key),
        isDated: start !== null,
        isOffset: Boolean(offset),
        hasOwnTime: marks.length > 2,
        start: start * 1000,
        end: end * 1000,
      });
    }
  }
  points.sort((a, b) => b.isDated - a.isDated || a.start - b.start);
  unwrap([...sites.values()]);
  return { points, sites: [...sites.values()] };
}

/** Cut the world at the widest gap between sites, so that Fiji stays beside Samoa. */
function unwrap(sites) {
  const xs = Float64Array.from(sites, (site) => site.x).sort();
  let [gap, cut] = [xs[0] + 360 - xs.at(-1), -Infinity];
  for (let at = 1; at < xs.length; at++) {
    // The usual map is kept unless another is much tighter.
    if (xs[at] - xs[at - 1] > Math.max(gap, 150)) [gap, cut] = [xs[at] - xs[at - 1], xs[at]];
  }
  for (const site of sites) if (site.x < cut) site.x += 360;
}

/** Whether a point's sentence, place or fields hold each of some lower-case words. */
function matches(point, words) {
  point.record.searched ??= point.record.fields
    .map(([, value]) => value)
    .join("\n")
    .toLowerCase();
  point.searched ??= `${point.sentence}\n${point.site.name}`.toLowerCase();
  return words.every(
    (word) => point.searched.includes(word) || point.record.searched.includes(word),
  );
}
