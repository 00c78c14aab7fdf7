// The explorer. A view is an instance under a reading; the page's query names it and the metric.
adgrmode.define("explorer", (root, { metrics, metric, views, truths }, address) => {
  const { html, svg, link, short, rows, extent, ticks, scale } = adgrmode;
  const { dots, lines, path, text, square, plane, slider, LEFT, RIGHT, TOP, BOTTOM } = adgrmode;
  const isSubject = (name) => (name.startsWith("ad-GrMODE") ? "subject" : "");
  const unique = (values) => [...new Set(values)];

  // The runs. A cell is [our mean, the printed one, its value, whether they agree, the scores].

  /** Percentages along an axis for `values`, logarithmic if `wide` and they are far apart. */
  function axis(values, wide) {
    const [low, high] = extent(values.filter((value) => value !== null));
    const log = wide && low > 0 && high / low > 50;
    const powers = () => unique(ticks([low, high].map(Math.log10), 4).map((t) => Math.floor(t + 1e-9)))
      .concat(Math.ceil(Math.log10(high)));
    const marks = log ? unique(powers()).map((power) => 10 ** power) : ticks([low, high], 4);
    const bend = log ? Math.log10 : (value) => value;
    const share = scale([marks[0], marks.at(-1)].map(bend), [0, 100]);
    return { marks, log, x: (value) => `${share(bend(value)).toFixed(2)}%` };
  }

  const labels = ({ marks, x }) =>
    svg("svg", { "aria-hidden": true }, ...marks.map((v) => text([x(v), "50%"], short(v, 6))));
  const upright = (x, kind = "") => svg("line", { class: kind, x1: x, x2: x, y1: 0, y2: "100%" });

  function strip([, , printed, , scores], { marks, x }) {
    const found = scores.flatMap((score, i) => score === null ? [] : svg(
      "circle",
      { cx: x(score), cy: `${22 + (56 * (i + 0.5)) / scores.length}%`, r: 2.6 },
      svg("title", {}, `seed ${i + 1}: ${score}`),
    ));
    const bar = printed === null ? [] : [upright(x(printed), "printed")];
    const label = { role: "img", "aria-label": `${found.length} runs` };
    return svg("svg", label, ...marks.map((v) => upright(x(v))), ...bar, ...found);
  }

  function runsTable(view, metric, zoomed) {
    const values = (row) => [row[metric][2], ...row[metric][4]];
    const shared = axis(view.rows.flatMap(values), metric !== "hv");
    const heads = [
      "Algorithm",
      zoomed ? metrics[metric] : labels(shared),
      "Our mean",
      "Printed",
    ].map((head) => html("th", { scope: "col" }, head));
    const body = view.rows.map((row) => {
      const [mean, printed, , agrees, scores] = row[metric];
      const own = zoomed ? axis(values(row), metric !== "hv") : shared;
      const lost = scores.filter((score) => score === null).length;
      const notes = [...(zoomed ? [labels(own)] : []), lost ? `Infinite, so not drawn: ${lost}` : ""];
      return html(
        "tr",
        { class: isSubject(row.name) },
        html("th", { scope: "row" }, row.name),
        html("td", {}, strip(row[metric], own), ...notes),
        html("td", {}, mean),
        html("td", { class: agrees === false ? "printed differs" : "printed" }, printed),
      );
    });
    const head = html("thead", {}, html("tr", {}, ...heads));
    const title = `${metrics[metric]} of each run${shared.log && !zoomed ? ", on a logarithmic scale" : ""}`;
    return [title, html("table", { class: "runs" }, head, html("tbody", {}, ...body))];
  }

  /** Why the table has no printed mean, if it has none. */
  function unprinted(view, metric) {
    if (view.rows.some((row) => row[metric][1] !== "n/a")) return [];
    const what = metric === "igd_plus" ? "at all" : "for these algorithms on this instance";
    const why = `The paper prints no ${metrics[metric]} ${what}, so there is no bar to compare with.`;
    return [html("p", { class: "unprinted" }, why)];
  }

  function scoresTable(view, metric) {
    const line = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, String(cell))));
    const seeds = view.rows[0][metric][4].map((_, i) => `seed ${i + 1}`);
    const body = view.rows.map((row) => line("td", [row.name, ...row[metric][4].map((v) => v ?? "∞")]));
    return html("table", { class: "numbers" }, line("th", ["", ...seeds]), ...body);
  }

  // The fronts. Each way to draw takes the points found, the true ones and the axes' names.

  function flat(found, truth, names) {
    const { shapes, place } = plane([...found, ...truth], names);
    return [...shapes, path("truth", dots(truth.map(place))), path("found", dots(found.map(place)))];
  }

  function solid(found, truth, names) {
    const ranges = [0, 1, 2].map((k) => extent([...found, ...truth].map((point) => point[k])));
    const [a, b] = [turn, tilt].map((input) => (input.valueAsNumber * Math.PI) / 180);
    const project = ([x, y, z]) => [
      150 + 165 * (y * Math.cos(a) - x * Math.sin(a)),
      150 - 165 * (z * Math.cos(b) - (x * Math.cos(a) + y * Math.sin(a)) * Math.sin(b)),
    ];
    const shares = ranges.map((range) => scale(range, [-0.5, 0.5]));
    const place = (point) => project(point.map((value, k) => shares[k](value)));
    const along = (k, share) => project([0, 1, 2].map((j) => (j === k ? share : -0.5)));
    const tips = names.map((name, k) => {
      const [x, y] = along(k, 0.5);
      const side = x < 90 ? "start" : x > 210 ? "end" : "middle";
      const inward = { start: Math.max(x - 40, 2), end: Math.min(x + 40, 298), middle: x }[side];
      return text([inward, y + (k < 2 ? 18 : -12)], `${name}: ${short(ranges[k][1])}`, side);
    });
    return [
      path("axes", lines([0, 1, 2].map((k) => [along(k, -0.5), along(k, 0.5)]))),
      path("truth", dots(truth.map(place))),
      path("found", dots(found.map(place))),
      ...tips,
    ];
  }

  function parallel(found, [least, most], names) {
    const range = extent([...found.flat(), ...least, ...most]);
    const [x, y] = [scale([0, names.length - 1], [LEFT, RIGHT]), scale(range, [BOTTOM, TOP])];
    const line = (point) => point.map((value, k) => [x(k), y(value)]);
    return [
      path("truth band", lines([[...line(least), ...line(most).reverse()]])),
      path("found lines", lines(found.map(line))),
      ...range.map((value) => text([LEFT - 4, y(value)], short(value, 2), "end")),
      ...[0, names.length - 1].map((k) => text([x(k), BOTTOM + 14], names[k], k ? "end" : "start")),
    ];
  }

  function drawFronts() {
    const m = Number(view.n_obj);
    panels.classList.toggle("turns", m === 3);
    panels.replaceChildren(...view.fronts.map(({ name, note, points, truth }) => {
      const picture = square(`The median front of ${name}`);
      const draw = { 2: flat, 3: solid }[m] ?? parallel;
      picture.append(...draw(rows(points, m), rows(truths[truth].points, m), truths[truth].axes));
      const caption = html("figcaption", {}, html("b", {}, name), html("span", {}, note));
      return html("figure", { class: isSubject(name) }, caption, picture);
    }));
  }

  function frontsNote() {
    if (!view.fronts.length) {
      return "This instance's fronts are not kept. With fronts=all, the command below draws them.";
    }
    const ways = {
      2: "Grey is the true front.",
      3: "Grey is the true front, and each axis is marked with its largest value. Drag to turn them.",
    };
    const way = ways[view.n_obj] ?? "Each line is a solution, and grey is the true front's range.";
    return `The run of median HV. Each panel has its own scale. ${way}`;
  }

  // The controls.

  const KEYS = { problem: "Problem", n_obj: "Objectives (M)", metric: "Metric", reading: "Reading" };
  const selects = {};
  const choosers = Object.entries(KEYS).map(([name, words]) => {
    selects[name] = html("select", { name });
    selects[name].addEventListener("change", () => {
      notice.textContent = "";
      show({ ...state, [name]: selects[name].value });
      if (address) history.pushState(null, "", here.href);
    });
    return html("label", {}, words, selects[name]);
  });
  const zoom = html("input", { type: "checkbox", name: "zoom" });
  const [turning, turn] = slider("Turn", { name: "turn", min: -180, max: 180, value: 30 }, drawFronts);
  const [tilting, tilt] = slider("Tilt", { name: "tilt", min: -90, max: 90, value: 20 }, drawFronts);
  const notice = html("p", { class: "notice", role: "alert" });
  const about = html("p", { class: "about", role: "status" });
  const here = html("a", { class: "here" }, "Link to this view");
  const title = html("p", { class: "heading" });
  const [runs, angles, note, command] = ["div", "div", "p", "div"].map((tag) => html(tag));
  const scores = html("div", { class: "scroll", tabindex: 0 });
  const panels = html("div", { class: "panels" });
  let state, view;

  /** Shows the view that `wanted` names, or else the nearest. */
  function show(wanted) {
    let left = views;
    state = {};
    for (const key of Object.keys(KEYS)) {
      const options = key === "metric" ? Object.keys(metrics) : unique(left.map((v) => v[key]));
      const usual = key === "metric" ? metric : options[0];
      state[key] = options.includes(wanted[key]) ? wanted[key] : usual;
      if (key !== "metric") left = left.filter((v) => v[key] === state[key]);
      const offered = [...selects[key].options].map((option) => option.value);
      if (String(offered) !== String(options)) {
        const words = (value) => (key === "metric" ? metrics[value] : value);
        selects[key].replaceChildren(...options.map((value) => new Option(words(value), value)));
      }
      selects[key].value = state[key];
    }
    [view] = left;
    if (address) here.href = link(address, new URLSearchParams(state));
    about.replaceChildren(`${view.about} `, address ? here : "");
    const [words, table] = runsTable(view, state.metric, zoom.checked);
    title.textContent = words;
    runs.replaceChildren(table, ...unprinted(view, state.metric));
    scores.replaceChildren(scoresTable(view, state.metric));
    note.textContent = frontsNote();
    const turns = view.n_obj === "3" && view.fronts.length;
    angles.replaceChildren(turns ? html("div", { class: "controls" }, turning, tilting) : "");
    drawFronts();
    command.replaceChildren(...(view.command ? [
      html("p", { class: "command" }, html("code", {}, `${view.command} metric=${state.metric}`)),
      html("p", {}, "In a clone, this rebuilds the page with just this view. Add FRESH=1 to compute its runs anew."),
    ] : [html("p", {}, "No command can name these runs: run this notebook to make them again.")]));
  }

  zoom.addEventListener("change", () => show(state));
  let grip = null;
  panels.addEventListener("pointerdown", (event) => {
    if (!panels.classList.contains("turns")) return;
    grip = [event.clientX + turn.valueAsNumber, event.clientY - tilt.valueAsNumber];
    panels.setPointerCapture(event.pointerId);
  });
  panels.addEventListener("lostpointercapture", () => (grip = null));
  panels.addEventListener("pointermove", (event) => {
    if (!grip) return;
    turn.value = ((((grip[0] - event.clientX + 180) % 360) + 360) % 360) - 180;
    if (event.pointerType === "mouse") tilt.value = event.clientY - grip[1];
    drawFronts();
  });

  root.append(
    html("div", { class: "controls" }, ...choosers),
    notice,
    about,
    title,
    html("fieldset", {}, html("label", {}, zoom, " Give each row its own scale")),
    runs,
    root.parentElement.querySelector(":scope > p"), // the caption
    html("details", {}, html("summary", {}, "The value of each run"), scores),
    html("p", { class: "heading" }, "Median fronts"),
    note,
    angles,
    panels,
    html("p", { class: "heading" }, "Reproduce it"),
    command,
  );

  /** Shows the view that the page's address names. */
  function follow() {
    const asked = address ? Object.fromEntries(new URLSearchParams(location.search)) : {};
    show(asked);
    const lacking = Object.keys(KEYS).some((key) => key in asked && asked[key] !== state[key]);
    notice.textContent = lacking
      ? "This page lacks the view that the link names, so it shows another. "
        + "If it was built with changed parameters, make book restores it."
      : "";
  }
  follow();
  if (address) addEventListener("popstate", follow);
});
