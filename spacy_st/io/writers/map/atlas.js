// The map: outlines, and for each site a dot, its radius and perhaps its name.

const SEA = "#dde8f0";
const LAND = "#faf9f5";
const REACH_PIXELS = 9;
const CROWD = 300; // So many sites leave no room for names or wide rings.
const MAX_RINGS = 1500;
const MAX_MOVING_MARKS = 1500;
const NARROWEST_DEGREES = 0.05;
const WIDEST_DEGREES = 720;

class Atlas {
  /** `onMove` is called when the view comes to rest, and the others with the sites pointed at. */
  constructor(host, { onMove, onPick, onHover }) {
    this.host = host;
    this.onMove = onMove;
    this.sites = [];
    this.hasRings = true;
    this.x = new Bokeh.Range1d({ start: -180, end: 180 });
    this.y = new Bokeh.Range1d({ start: -90, end: 90 });
    const zoom = new Bokeh.WheelZoomTool({ zoom_on_axis: false, speed: 1 / 450 });
    this.plot = Bokeh.Plotting.figure({
      x_range: this.x,
      y_range: this.y,
      x_axis_type: null,
      y_axis_type: null,
      tools: [zoom],
      toolbar_location: null,
      sizing_mode: "stretch_both",
      min_border: 0,
      background_fill_color: SEA,
      outline_line_color: null,
      lod_threshold: null,
    });
    this.plot.toolbar.active_scroll = zoom;
    this.addLayers();
    for (const range of [this.x, this.y]) range.change.connect(() => this.moved());
    this.watchDrags();
    this.watchPointer(onPick, onHover);
  }

  async mount() {
    await Bokeh.Plotting.show(this.plot, this.host);
    let width = this.host.clientWidth;
    new ResizeObserver(() => {
      this.look(...this.centre(), (this.x.end - this.x.start) / width);
      width = this.host.clientWidth;
    }).observe(this.host);
  }

  addLayers() {
    const layer = (method, fields, style) => {
      const source = new Bokeh.ColumnDataSource({
        data: Object.fromEntries(fields.map((f) => [f, []])),
      });
      const columns = Object.fromEntries(fields.map((field) => [field, { field }]));
      this.plot[method]({ source, ...columns, ...style });
      return source;
    };
    const outlines = readData("outlines");
    const border = { line_color: "#a3adb8", line_width: 0.8, line_join: "round" };
    this.outlines = [
      [outlines.countries, layer("patches", ["xs", "ys"], { fill_color: LAND, ...border })],
      [outlines.states, layer("multi_line", ["xs", "ys"], { ...border, line_color: "#cdd2d6" })],
    ].map(([lines, source]) => ({ lines: lines.flatMap(readOutline), source }));
    this.rings = layer(
      "circle",
      ["x", "y", "radius", "fill_color", "line_color", "fill_alpha", "line_alpha"],
      {},
    );
    this.dots = layer("scatter", ["x", "y", "size", "fill_color", "line_color", "fill_alpha"], {
      line_width: 0.6,
    });
    const ink = { line_color: "#1c2530", fill_color: "#1c2530" };
    this.pickedRings = layer("circle", ["x", "y", "radius"], {
      ...ink,
      fill_alpha: 0.06,
      line_width: 1.2,
    });
    this.pickedDots = layer("scatter", ["x", "y", "size"], {
      ...ink,
      fill_alpha: 0,
      line_width: 2,
    });
    const font = {
      text_font: { value: "sans-serif" },
      text_font_size: "11px",
      text_baseline: "middle",
    };
    this.names = layer("text", ["x", "y", "text", "x_offset"], {
      ...font,
      text_color: "#2c3642",
      background_fill_color: "#ffffff",
      background_fill_alpha: 0.75,
      padding: 2,
      border_radius: 3,
    });
  }

  /** Bokeh's own tool takes a drag that starts after a pause for a long press, and stays put. */
  watchDrags() {
    let last = null;
    const start = (event) => {
      last = event.isPrimary && event.button === 0 ? event : null; // A second finger zooms.
      this.isPressed = Boolean(last);
    };
    const move = (event) => {
      if (!last) return;
      const [[x, y], scale] = [this.centre(), this.scale()];
      const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
      this.look(x - right * scale, y + down * scale, scale);
      last = event;
    };
    const end = () => ([last, this.isPressed] = [null, false]);
    this.host.addEventListener("mousedown", (event) => event.preventDefault(), true); // No focus ring.
    this.host.addEventListener("pointerdown", start, true);
    addEventListener("pointermove", move, true);
    addEventListener("pointerup", end, true);
    addEventListener("pointercancel", end, true);
  }

  watchPointer(onPick, onHover) {
    const tip = byId("tip");
    const place = (event) => {
      const box = this.host.getBoundingClientRect();
      return [event.clientX - box.left, event.clientY - box.top];
    };
    let pressed = [0, 0];
    let hovered;
    this.host.addEventListener("pointerdown", (event) => (pressed = place(event)), true);
    this.host.addEventListener(
      "dblclick",
      (event) => {
        const [left, top] = place(event);
        this.look(
          this.x.start + left * this.scale(),
          this.y.end - top * this.scale(),
          this.scale() / 2.5,
        );
      },
      true,
    );
    this.host.addEventListener(
      "pointerup",
      (event) => {
        const [left, top] = place(event);
        if (Math.hypot(left - pressed[0], top - pressed[1]) < 4) onPick(this.sitesAt(left, top));
      },
      true,
    );
    this.host.addEventListener("pointerleave", () => (tip.hidden = true));
    this.host.addEventListener("wheel", () => (tip.hidden = true), {
      capture: true,
      passive: true,
    });
    this.host.addEventListener("pointermove", (event) => {
      const [left, top] = place(event);
      const sites = event.buttons ? [] : this.sitesAt(left, top);
      // Marking a dot repaints the whole map, which a crowd makes slow.
      if (sites[0] !== hovered && this.dots.get_length() <= MAX_MOVING_MARKS) onHover(sites);
      hovered = sites[0];
      tip.hidden = !sites.length;
      this.host.style.cursor = sites.length ? "pointer" : "grab";
      if (!sites.length) return;
      tip.replaceChildren(...preview(sites));
      const beside = (at, size, room) =>
        at + 14 + size < room ? at + 14 : Math.max(0, at - 14 - size);
      tip.style.left = `${beside(left, tip.offsetWidth, this.host.clientWidth)}px`;
      tip.style.top = `${beside(top, tip.offsetHeight, this.host.clientHeight)}px`;
    });
  }

  /** Degrees of longitude in a pixel. */
  scale() {
    return (this.x.end - this.x.start) / this.host.clientWidth;
  }

  centre() {
    return [(this.x.start + this.x.end) / 2, (this.y.start + this.y.end) / 2];
  }

  /** A site's pixel, from the top left corner. */
  pixel(site, scale = this.scale()) {
    return [(site.x - this.x.start) / scale, (this.y.end - site.y) / scale];
  }

  inView() {
    const [west, east, south, north] = [this.x.start, this.x.end, this.y.start, this.y.end];
    return ({ x, y }) => x >= west && x <= east && y >= south && y <= north;
  }

  /** The nearest site, and any others that no zooming would part from it. */
  sitesAt(left, top) {
    const scale = this.scale();
    const [x, y] = [this.x.start + left * scale, this.y.end - top * scale];
    let [nearest, least] = [null, Infinity];
    for (const site of this.sites) {
      const distance = Math.hypot(site.x - x, site.y - y) / scale;
      if (distance < least && distance < Math.max(REACH_PIXELS, site.size / 2))
        [nearest, least] = [site, distance];
    }
    return nearest ? this.sites.filter((site) => site.x === nearest.x && site.y === nearest.y) : [];
  }

  look(x, y, scale) {
    const [width, height] = [this.host.clientWidth, this.host.clientHeight];
    scale = Math.min(Math.max(scale, NARROWEST_DEGREES / width), WIDEST_DEGREES / width);
    this.x.setv({ start: x - (scale * width) / 2, end: x + (scale * width) / 2 });
    this.y.setv({ start: y - (scale * height) / 2, end: y + (scale * height) / 2 });
  }

  zoom(factor) {
    this.look(...this.centre(), this.scale() / factor);
  }

  /** Bring sites into view, but for a share of their points on each side. */
  fit(sites, outliers = 0) {
    if (!sites.length) return this.look(0, 20, 360 / this.host.clientWidth);
    const extent = (axis) => {
      const sorted = Float64Array.from(
        sites.flatMap((site) => site.shown.map(() => site[axis])),
      ).sort();
      return [quantile(sorted, outliers), quantile(sorted, 1 - outliers)];
    };
    const [[west, east], [south, north]] = [extent("x"), extent("y")];
    const least = sites.length === 1 ? Math.max(2.2 * sites[0].ringRadius, 3) : 3;
    const across = (degrees, pixels) => (1.25 * Math.max(degrees, least)) / pixels;
    const scale = Math.max(
      across(east - west, this.host.clientWidth),
      across(north - south, this.host.clientHeight),
    );
    this.look((west + east) / 2, (south + north) / 2, scale);
  }

  /** Draw these sites, each with a dot that grows with its `shown` points. */
  show(sites) {
    // Vague sites go under precise ones, and large dots under small ones.
    this.sites = sites.toSorted(
      (a, b) => b.precision - a.precision || b.shown.length - a.shown.length,
    );
    this.draw();
  }

  pick(sites) {
    this.picked = sites;
    const column = (name) => sites.map((site) => site[name]);
    this.pickedRings.data = { x: column("x"), y: column("ringY"), radius: column("ringRadius") };
    this.pickedDots.data = {
      x: column("x"),
      y: column("y"),
      size: sites.map((site) => (site.size ?? 8) + 4),
    };
  }

  /** While a crowded map moves, only a sample of its dots is drawn, so that it keeps up. */
  moved() {
    if (this.dots.get_length() + this.rings.get_length() > MAX_MOVING_MARKS) {
      const step = Math.ceil(this.dots.get_length() / MAX_MOVING_MARKS);
      const thinned = (source, keep) =>
        Object.fromEntries(
          source.columns().map((name) => [name, source.get_column(name).filter(keep)]),
        );
      this.dots.data = thinned(this.dots, (_, at) => at % step === 0);
      this.rings.data = thinned(this.rings, () => false);
    }
    clearTimeout(this.resting);
    this.resting = setTimeout(() => {
      if (this.isPressed) return this.moved();
      this.look(...this.centre(), this.scale()); // The wheel knows no limits.
      clearTimeout(this.resting);
      this.draw();
      this.onMove();
    }, 120);
  }

  /** Give Bokeh only what is in view or a drag away, and no finer than a pixel. */
  draw() {
    const scale = this.scale();
    const [width, height] = [this.x.end - this.x.start, this.y.end - this.y.start];
    const reach = [
      this.x.start - width,
      this.x.end + width,
      this.y.start - height,
      this.y.end + height,
    ];
    if (String(reach) !== this.drawnReach) {
      for (const { lines, source } of this.outlines) source.data = simplified(lines, reach, scale);
      this.drawnReach = String(reach);
    }
    const near = this.sites.filter(({ x, y }) => overlap([x, x, y, y], reach));
    const visible = this.sites.filter(this.inView());
    const base = Math.min(10, Math.max(3.5, 13 - 1.05 * Math.log(visible.length + 1)));
    for (const site of this.sites) site.size = Math.min(base * site.shown.length ** 0.28, 26);
    const colour = (site) => PRECISIONS[site.precision].colour;
    const columns = (sites, makers) =>
      Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, sites.map(make)]));
    this.dots.data = columns(uncovered(near, (scale * base) / 2), {
      x: (site) => site.x,
      y: (site) => site.y,
      size: (site) => site.size,
      fill_color: colour,
      fill_alpha: (site) => (isWide(site) ? 0.55 : 0.85),
      line_color: () => (base > 5 ? "#ffffff" : null),
    });
    // In a crowd rings are fainter, and wide ones wait for a click, or the land would be lost.
    const widest = visible.length > CROWD ? this.host.clientHeight / 8 : Infinity;
    const hasRing = ({ ringRadius, size }) =>
      ringRadius / scale > size / 2 + 1 && ringRadius / scale < widest;
    const rings = this.hasRings ? visible.filter(hasRing).slice(-MAX_RINGS) : [];
    const strength = Math.min(1, Math.sqrt(60 / (rings.length + 1)));
    this.rings.data = columns(rings, {
      x: (site) => site.x,
      y: (site) => site.ringY,
      radius: (site) => site.ringRadius,
      fill_color: (site) => (site.ringRadius / scale > 60 ? null : colour(site)),
      line_color: colour,
      fill_alpha: () => 0.14 * strength,
      line_alpha: (site) => (isWide(site) ? 0.35 : 0.6) * Math.max(strength, 0.3),
    });
    const named = this.named(visible, scale);
    this.names.data = columns(named, {
      x: (site) => site.x,
      y: (site) => site.y,
      text: shortName,
      x_offset: (site) => site.size / 2 + 2,
    });
    this.pick(this.picked ?? []);
    this.drawScale(scale);
  }

  /** A bar of a round length, true at the middle of the view. */
  drawScale(scale) {
    const kmInAPixel = (scale * KM_IN_A_DEGREE) / Math.cosh((this.centre()[1] * Math.PI) / 180);
    const power = 10 ** Math.floor(Math.log10(110 * kmInAPixel));
    const km =
      [5, 2, 1].map((digit) => digit * power).find((length) => length <= 110 * kmInAPixel) ?? power;
    byId("scale").textContent = `${km.toLocaleString("en")} km`;
    byId("scale").style.width = `${km / kmInAPixel}px`;
  }

  /** The busiest sites whose names have room. An offset bears its anchor's name, so gets none. */
  named(sites, scale) {
    const isCrowd = sites.length > CROWD;
    const boxAround = (site, left, right, half) => {
      const [x, y] = this.pixel(site, scale);
      return [x + left, x + right, y - half, y + half];
    };
    const dots = isCrowd ? [] : sites.map((site) => [site, boxAround(site, -4, 4, 4)]);
    const isNamed = (site) =>
      site.shown.some((point) => !point.isOffset) && !(isCrowd && isWide(site));
    const [named, taken] = [[], []];
    for (const site of sites.filter(isNamed).sort((a, b) => b.shown.length - a.shown.length)) {
      const end = site.size / 2 + 6 + 6.2 * shortName(site).length;
      const [text, room] = [
        boxAround(site, 10, end, 7),
        boxAround(site, -12, end + 12, isCrowd ? 24 : 9),
      ];
      const covers = ([other, box]) => other !== site && overlap(text, box);
      if (
        text[1] > this.host.clientWidth ||
        dots.some(covers) ||
        taken.some((box) => overlap(room, box))
      )
        continue;
      taken.push(room);
      if (named.push(site) === (isCrowd ? 14 : 60)) break;
    }
    return named;
  }
}

/** The sites less the lone points that a later dot, in the same small cell, would cover. */
function uncovered(sites, cell) {
  if (sites.length <= MAX_MOVING_MARKS) return sites;
  const taken = new Set();
  const isTop = (site) => {
    const key = Math.round(site.x / cell) * 1e8 + Math.round(site.y / cell);
    return site.shown.length > 1 || (!taken.has(key) && taken.add(key));
  };
  return sites.toReversed().filter(isTop).reverse();
}

const isWide = (site) => site.precision === PRECISIONS.length - 1;
const shortName = (site) => site.name.split(", ")[0];
