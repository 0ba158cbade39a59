// The timeline: a histogram of the points' dates, on which a drag chooses a period.
// Times are in milliseconds, by the clock of the text, which is kept as UTC.

const HOUR = 3600e3;
const DAY = 24 * HOUR;
const MONTH = 30.44 * DAY;
const FIRST_DAY = Date.parse("0001-01-01");
const LAST_DAY = Date.parse("9999-12-31");
const MAX_BARS = 200;
const BAR_UNITS = [
  ["hour", HOUR],
  ["day", DAY],
  ["week", 7 * DAY],
  ["month", MONTH],
  ["year", 12 * MONTH],
  ["decade", 120 * MONTH],
  ["century", 1200 * MONTH],
];

const dayOf = (time) =>
  new Date(Math.min(Math.max(time, FIRST_DAY), LAST_DAY)).toISOString().slice(0, 10);

/** The start and end of the bar that holds a time. Weeks start on Monday. */
function barAround(time, length) {
  if (length < MONTH) {
    const start = Math.floor((time - 4 * DAY) / length) * length + 4 * DAY;
    return [start, start + length];
  }
  const [months, date] = [Math.round(length / MONTH), new Date(time)];
  const first = Math.floor((date.getUTCFullYear() * 12 + date.getUTCMonth()) / months) * months;
  return [first, first + months].map((month) => new Date(0).setUTCFullYear(0, month));
}

class Timeline {
  /** `period` is null or the chosen start and end. `onChange` is called when it changes. */
  constructor(host, points, onChange) {
    this.host = host;
    this.onChange = onChange;
    this.period = null;
    this.starts = [];
    const starts = points.filter((point) => point.isDated).map((point) => point.start);
    // A few far-off dates must not squeeze the rest into one bar.
    const [early, late] = [0.05, 0.95].map((share) => quantile(starts, share) ?? 0);
    const margin = Math.max((late - early) / 2, DAY);
    const usual = starts.filter((start) => start >= early - margin && start <= late + margin);
    this.usual = usual.length ? [usual[0], usual.at(-1)] : [0, 0];

    this.x = new Bokeh.Range1d({
      min_interval: 6 * HOUR,
      max_interval: 2 * (LAST_DAY - FIRST_DAY),
    });
    this.y = new Bokeh.Range1d({ start: 0, end: 1 });
    const zoom = new Bokeh.WheelZoomTool({ dimensions: "width", speed: 1 / 450 });
    this.plot = Bokeh.Plotting.figure({
      x_range: this.x,
      y_range: this.y,
      x_axis_type: "datetime",
      y_axis_type: null,
      tools: [zoom],
      toolbar_location: null,
      sizing_mode: "stretch_both",
      min_border: 0,
      outline_line_color: null,
    });
    this.plot.toolbar.active_scroll = zoom;
    const formats = { days: "%-d %b %Y", months: "%b %Y", hours: "%-d %b %H:%M", hourmin: "%H:%M" };
    this.plot.below[0].setv({
      formatter: new Bokeh.DatetimeTickFormatter(formats),
      axis_line_color: "#bcc5cf",
      major_tick_line_color: "#bcc5cf",
      major_tick_in: 0,
      major_label_text_color: "#5a6574",
    });
    for (const grid of this.plot.center) grid.grid_line_color = "#edf0f3";
    this.shade = new Bokeh.BoxAnnotation({
      fill_color: "#2b62a8",
      fill_alpha: 0.1,
      line_color: "#2b62a8",
      visible: false,
    });
    this.plot.add_layout(this.shade);
    this.bars = new Bokeh.ColumnDataSource({
      data: { left: [], right: [], top: [], fill_color: [] },
    });
    const columns = Object.fromEntries(this.bars.columns().map((field) => [field, { field }]));
    this.plot.quad({ source: this.bars, ...columns, bottom: 0, line_color: null });
    this.look(...this.usual);
    this.x.change.connect(() => this.draw());
    this.watchControls();
  }

  async mount() {
    this.view = await Bokeh.Plotting.show(this.plot, this.host);
  }

  look(start, end) {
    const margin = Math.max((end - start) / 25, DAY);
    this.x.setv({ start: start - margin, end: end + margin });
  }

  watchControls() {
    const timeAt = (event) =>
      this.view.frame.x_scale.invert(event.clientX - this.host.getBoundingClientRect().left);
    this.host.addEventListener("mousedown", (event) => event.preventDefault(), true); // No focus ring.
    this.host.addEventListener(
      "pointerdown",
      (press) => {
        const first = timeAt(press);
        const drag = (event) => {
          const [early, late] = [first, timeAt(event)].sort((a, b) => a - b);
          this.choose([barAround(early, this.length)[0], barAround(late, this.length)[1]]);
        };
        const dragging = new AbortController();
        addEventListener("pointermove", drag, dragging);
        for (const end of ["pointerup", "pointercancel"])
          addEventListener(end, () => dragging.abort(), { capture: true, signal: dragging.signal });
        drag(press);
      },
      true,
    );
    for (const input of [byId("from"), byId("to")]) {
      input.addEventListener("change", () => {
        const [from, to] = [byId("from").valueAsNumber, byId("to").valueAsNumber + DAY];
        const period = [Number.isNaN(from) ? FIRST_DAY : from, Number.isNaN(to) ? LAST_DAY : to];
        this.choose(Number.isNaN(from) && Number.isNaN(to) ? null : period, { isTyped: true });
      });
    }
    byId("all-dates").addEventListener("click", () => {
      this.look(...this.usual);
      this.choose(null);
    });
  }

  choose(period, { isTyped = false } = {}) {
    if (String(period) === String(this.period)) return;
    this.period = period;
    if (!isTyped) {
      byId("from").value = period ? dayOf(period[0]) : "";
      byId("to").value = period ? dayOf(period[1] - 1) : "";
    }
    this.onChange();
  }

  /** Whether a point's time meets the period. */
  holds(point) {
    return (
      !this.period || (point.isDated && point.start < this.period[1] && point.end > this.period[0])
    );
  }

  /** Count these points, which are in order of time. */
  show(points) {
    this.starts = points.filter((point) => point.isDated).map((point) => point.start);
    this.draw();
  }

  draw() {
    const [first, last, period] = [this.x.start, this.x.end, this.period];
    const [unit, length] =
      BAR_UNITS.find(([, size]) => (last - first) / size <= MAX_BARS) ?? BAR_UNITS.at(-1);
    const data = { left: [], right: [], top: [], fill_color: [] };
    let [end, outside, highest] = [-Infinity, 0, 1];
    for (const time of this.starts) {
      if (time < first || time > last) {
        outside++;
        continue;
      }
      if (time >= end) {
        const start = ([, end] = barAround(time, length))[0];
        data.left.push(start + length * 0.08);
        data.right.push(end - length * 0.08);
        data.top.push(0);
        data.fill_color.push(
          !period || (start < period[1] && end > period[0]) ? "#3b74bd" : "#c3ccd7",
        );
      }
      highest = Math.max(highest, ++data.top[data.top.length - 1]);
    }
    data.top = data.top.map((count) => Math.max(count, highest / 50)); // A lone point still shows.
    this.length = length;
    this.bars.data = data;
    this.y.end = highest * 1.05;
    this.shade.setv({ visible: Boolean(period), left: period?.[0] ?? 0, right: period?.[1] ?? 0 });
    byId("all-dates").disabled = !period;
    const beyond = outside ? `, and ${outside.toLocaleString("en")} off the scale` : "";
    byId("timeline-help").textContent =
      `Up to ${counted(highest, "point")} ${unit === "hour" ? "an" : "a"} ${unit}${beyond}. Drag to narrow, scroll to zoom.`;
  }
}
