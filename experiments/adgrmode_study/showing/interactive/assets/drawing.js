// What the figures with controls share. Data only ever become text nodes and attributes.
globalThis.adgrmode = (() => {
  const SIZE = 300; // of a square panel
  const [LEFT, RIGHT, TOP, BOTTOM] = [62, 286, 14, 252];

  function fill(element, attributes = {}, ...children) {
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }
  const html = (tag, ...rest) => fill(document.createElement(tag), ...rest);
  const svg = (tag, ...rest) =>
    fill(document.createElementNS("http://www.w3.org/2000/svg", tag), ...rest);

  /** Makes `start(element, values, address)` take over each `adgrmode-<name>` element, once.
   * The address is the explorer's, which is known only in the book. */
  function define(name, start) {
    if (document.readyState === "loading") {
      document.addEventListener("DOMContentLoaded", () => define(name, start));
    } else if (!customElements.get(`adgrmode-${name}`)) {
      customElements.define(`adgrmode-${name}`, class extends HTMLElement {
        connectedCallback() {
          if (this.classList.contains("live")) return;
          const address = this.querySelector(":scope > a").getAttribute("href");
          start(this, JSON.parse(this.dataset.values), address);
          this.classList.add("live");
        }
      });
    }
  }

  const link = (address, query) => address.replace("?", `?${query}`);
  function short(value, digits = 3) {
    const near = Number(value.toPrecision(digits));
    return Math.abs(near) < 1e5 ? String(near) : near.toExponential().replace("+", "");
  }
  const rows = (flat, width) =>
    Array.from({ length: flat.length / width }, (_, i) => flat.slice(i * width, (i + 1) * width));

  /** The least and the greatest of `values`, moved apart if they are equal. */
  function extent(values) {
    const low = values.reduce((a, b) => Math.min(a, b), Infinity);
    const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
    if (low < high) return [low, high];
    return values.length ? [low, low + (Math.abs(low) / 100 || 1)] : [0, 1];
  }

  /** Round numbers that cover a range in about `count` steps. */
  function ticks([low, high], count) {
    const rough = (high - low) / count;
    const unit = 10 ** Math.floor(Math.log10(rough));
    const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= rough * 0.999);
    const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
    return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
  }

  const scale = ([a, b], [c, d]) => (value) => c + ((value - a) / (b - a)) * (d - c);
  const at = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;
  const dots = (points) => points.map((point) => `M${at(point)}h.01`).join("");
  const lines = (paths) => paths.map((points) => `M${points.map(at).join("L")}`).join("");
  const path = (kind, d) => svg("path", { class: kind, d });
  const text = ([x, y], words, anchor = "middle") =>
    svg("text", { x, y, dy: "0.35em", style: `text-anchor: ${anchor}` }, words);
  const square = (label) =>
    svg("svg", { viewBox: `0 0 ${SIZE} ${SIZE}`, role: "img", "aria-label": label });

  /** Two axes that hold `points`: their shapes, and the function that places a point. */
  function plane(points, names) {
    const [xs, ys] = [0, 1].map((k) => extent(points.map((point) => point[k])));
    const ends = (range) => [ticks(range, 24)[0], ticks(range, 24).at(-1)];
    const [across, up] = [ends(xs), ends(ys)];
    const [x, y] = [scale(across, [LEFT, RIGHT]), scale(up, [BOTTOM, TOP])];
    const upright = text([0, 0], names[1]);
    upright.setAttribute("transform", `translate(${LEFT - 16} ${(TOP + BOTTOM) / 2}) rotate(-90)`);
    const shapes = [
      path("axes", lines([[[LEFT, TOP], [LEFT, BOTTOM], [RIGHT, BOTTOM]]])),
      ...across.map((v, i) => text([x(v), BOTTOM + 14], short(v, 5), i ? "end" : "start")),
      ...up.map((v) => text([LEFT - 4, y(v)], short(v, 4), "end")),
      text([(LEFT + RIGHT) / 2, BOTTOM + 32], names[0]),
      upright,
    ];
    return { shapes, place: (point) => [x(point[0]), y(point[1])] };
  }

  function slider(name, attributes, changed) {
    const input = html("input", { type: "range", ...attributes });
    input.addEventListener("input", changed);
    return [html("label", { class: "slider" }, name, input), input];
  }

  return {
    LEFT, RIGHT, TOP, BOTTOM, html, svg, define, link, short, rows, extent, ticks, scale,
    dots, lines, path, text, square, plane, slider,
  };
})();
