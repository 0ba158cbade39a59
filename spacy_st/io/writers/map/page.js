// Ties the map, the timeline, the search and the list together.

const { points, sites } = readPoints();
let shown = points;
let picked = [];

const onHover = (hovered) => atlas.pick(hovered.length ? hovered : picked);
const atlas = new Atlas(byId("map"), { onMove: list, onPick: pick, onHover });
const timeline = new Timeline(byId("timeline"), points, filterSoon);
const mentions = new MentionList({
  onHover,
  onPick(site) {
    pick([site]);
    atlas.fit([site]);
  },
});
const precisionBoxes = PRECISIONS.map(({ name, colour }) => {
  const box = element("input", { type: "checkbox", checked: true, onchange: filterSoon });
  box.style.accentColor = colour;
  byId("precisions").append(element("label", {}, box, name));
  return box;
});

function filter() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const wanted = precisionBoxes.map((box) => box.checked);
  const found = points.filter(
    (point) => wanted[point.site.precision] && (!words.length || matches(point, words)),
  );
  shown = found.filter((point) => timeline.holds(point));
  for (const site of sites) site.shown = [];
  for (const point of shown) point.site.shown.push(point);
  timeline.show(found);
  atlas.show(sites.filter((site) => site.shown.length));
  pick(picked.filter((site) => site.shown.length));
}

let nextFilter = 0;

/** At most once a frame, however fast the pointer or the keys are. */
function filterSoon() {
  cancelAnimationFrame(nextFilter);
  nextFilter = requestAnimationFrame(filter);
}

function pick(chosen) {
  picked = chosen;
  atlas.pick(picked);
  byId("unselect").hidden = !picked.length;
  list();
}

function list() {
  const isListed = picked.length ? (site) => picked.includes(site) : atlas.inView();
  const listed = shown.filter((point) => isListed(point.site));
  const share = listed.length < points.length ? `${listed.length.toLocaleString("en")} of ` : "";
  const heading = picked.length
    ? `${titleOf(picked.at(-1))}: ${counted(listed.length, "point")}`
    : `${share}${counted(points.length, "point")} in view`;
  // Dates before the timeline's scale are often misread, so they do not open the list.
  const first = Math.max(
    0,
    listed.findIndex((point) => point.start >= timeline.usual[0]),
  );
  mentions.show(heading, [...listed.slice(first), ...listed.slice(0, first)]);
}

function describeDating() {
  const own = points.filter((point) => point.hasOwnTime).length;
  const none = points.filter((point) => !point.isDated).length;
  if (none === points.length) {
    for (const part of byId("when").children) part.hidden = part.id !== "dating";
    return "No point has a date, so there is no timeline. --date or --date-field says when the texts were written.";
  }
  const [bySentence, byText, undated] = [own, points.length - own - none, none].map((count) =>
    count.toLocaleString("en"),
  );
  const hidden = none ? ", which a narrowed timeline hides" : "";
  return `Points dated by the nearest time in their sentence: ${bySentence}. By their text's date: ${byText}. With no date: ${undated}${hidden}.`;
}

byId("search").addEventListener("input", filterSoon);
byId("unselect").addEventListener("click", () => pick([]));
byId("zoom-in").addEventListener("click", () => atlas.zoom(2));
byId("zoom-out").addEventListener("click", () => atlas.zoom(1 / 2));
byId("fit").addEventListener("click", () => atlas.fit(atlas.sites));
byId("radii").addEventListener("change", (event) => {
  atlas.hasRings = event.target.checked;
  atlas.draw();
});
addEventListener("keydown", (event) => event.key === "Escape" && pick([]));

byId("dating").textContent = describeDating();
for (const point of points) point.site.shown.push(point);
// A few strays must not shrink the rest to a blot. The Fit button shows them too.
atlas.fit(sites, points.length > 100 ? 0.02 : 0);
filter();
Promise.all([atlas.mount(), byId("timeline").hidden || timeline.mount()]).then(() => {
  document.body.dataset.ready = "";
});
