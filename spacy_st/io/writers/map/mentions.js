// Points in words: the list beside the map, and the tip under the pointer.

const PAGE_OF_MENTIONS = 40;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** A point's sentence with its place and time marked. Offsets count code points, as in Python. */
function markedSentence({ sentence, marks }) {
  const characters = [...sentence];
  const slice = (start, end) => characters.slice(start, end).join("");
  const stretches = [
    ["place", ...marks.slice(0, 2)],
    ["time", ...marks.slice(2)],
  ];
  const parts = [];
  let position = 0;
  for (const [className, start, end] of stretches
    .slice(0, marks.length / 2)
    .sort((a, b) => a[1] - b[1])) {
    parts.push(
      slice(position, start),
      element("mark", { className }, slice(Math.max(start, position), end)),
    );
    position = Math.max(position, end);
  }
  return element("p", { dir: "auto" }, ...parts, slice(position));
}

const radiusOf = (site) => `± ${Number(site.km.toPrecision(2)).toLocaleString("en")} km`;

/** A site's name, which for "5 miles north of Ada" is only where it was measured from. */
const titleOf = (site) =>
  site.shown.every((point) => point.isOffset) ? `Measured from ${site.name}` : site.name;

/** "1 Mar 2026, 16:00" for an ISO day or time. Weeks, years and the like stay as they are. */
function spelled(value) {
  const [, year, month, day, clock] =
    value.match(/^(\d{4})-(\d\d)-(\d\d)(?:T(\d\d:\d\d).*)?$/) ?? [];
  if (!year) return value;
  return `${Number(day)} ${MONTHS[month - 1]} ${Number(year)}${clock ? `, ${clock}` : ""}`;
}

function dateOf(point) {
  if (!point.isDated) return "no date";
  const [first, second] = point.value.split("/").map(spelled);
  const day = first.split(", ")[0];
  const value = second === undefined ? first : `${first} to ${second.replace(`${day}, `, "")}`;
  return point.hasOwnTime ? value : `text dated ${value}`;
}

/** What the tip says about the sites under the pointer. */
function preview(sites) {
  const site = sites.at(-1);
  const others = sites.reduce((count, { shown }) => count + shown.length, -1);
  const more = others ? ` · click for ${others.toLocaleString("en")} more` : "";
  return [
    element("strong", {}, titleOf(site)),
    markedSentence(site.shown[0]),
    element("p", { className: "caption" }, `${radiusOf(site)} · ${dateOf(site.shown[0])}${more}`),
  ];
}

class MentionList {
  /** `onPick` is called with the site whose name was clicked, and `onHover` with one or none. */
  constructor({ onPick, onHover }) {
    this.onPick = onPick;
    this.onHover = onHover;
    byId("more").addEventListener("click", () => this.extend());
    byId("mentions").addEventListener("pointerleave", () => onHover([]));
  }

  show(heading, points) {
    byId("listed").textContent = heading;
    if (
      points.length === this.points?.length &&
      points.every((point, at) => point === this.points[at])
    )
      return;
    this.points = points;
    byId("mentions").replaceChildren();
    byId("scroller").scrollTop = 0;
    this.extend();
  }

  extend() {
    const list = byId("mentions");
    const count = list.children.length;
    list.append(
      ...this.points.slice(count, count + PAGE_OF_MENTIONS).map((point) => this.item(point)),
    );
    byId("more").hidden = list.children.length === this.points.length;
  }

  item(point) {
    const { site, record } = point;
    const title = `Show ${site.lat}, ${site.lon} on the map`;
    const name = element("button", { title, onclick: () => this.onPick(site) }, site.name);
    const where = element(
      "p",
      { className: "caption" },
      point.isOffset ? "From " : "",
      name,
      ` ${radiusOf(site)}`,
    );
    const when = element("p", { className: "caption when" }, dateOf(point));
    const item = element(
      "li",
      { onpointerenter: () => this.onHover([site]) },
      markedSentence(point),
      where,
      when,
    );
    if (record.fields.length) {
      const details = element(
        "details",
        { className: "caption" },
        element("summary", { title: record.source }, "Fields"),
      );
      const cells = () =>
        [["Source", record.source], ...record.fields].flatMap(([field, value]) => [
          element("dt", {}, field),
          element("dd", {}, value),
        ]);
      details.addEventListener("toggle", () => details.append(element("dl", {}, ...cells())), {
        once: true,
      });
      item.append(details);
    }
    return item;
  }
}
