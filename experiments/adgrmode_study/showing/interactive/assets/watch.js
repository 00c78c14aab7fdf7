// Plays recorded runs side by side. A frame's points are the parents and then their children.
adgrmode.define("watch", (root, { axes, front, runs }) => {
  const { html, svg, rows, dots, lines, path, square, plane, slider, scale } = adgrmode;
  const { LEFT, RIGHT, TOP, BOTTOM } = adgrmode;
  const truth = rows(front, 2);
  const last = Math.min(...runs.map((run) => run.frames.length)) - 1;
  const [track, position] = slider("Generation", { min: 0, max: last, value: 0 }, () => {
    pause();
    draw();
  });
  const counter = html("output", { "aria-live": "off" });
  const button = html("button", { type: "button" }, "Play");
  const panels = html("div", { class: "panels" });
  const layers = {};
  const names = {
    grid: "grid",
    leaders: "leaders (hollow if alone)",
    steps: "steps from parent to child",
    survivors: "children that survive",
  };
  const key = Object.entries(names).map(([name, words]) => {
    layers[name] = html("input", { type: "checkbox", name, checked: "" });
    layers[name].addEventListener("change", draw);
    return html("label", { class: name }, layers[name], ` ${words}`);
  });
  const rings = (points, r) =>
    points.map(([x, y]) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`).join("");

  function gridLines(corners, div) {
    const [[left, bottom], [right, top]] = corners;
    const [x, y] = [scale([0, div], [left, right]), scale([0, div], [bottom, top])];
    return Array.from({ length: div + 1 }, (_, i) => [
      [[x(i), bottom], [x(i), top]],
      [[left, y(i)], [right, y(i)]],
    ]).flat();
  }

  function panel(name, frame) {
    const points = rows(frame.points, 2);
    const n = points.length / 2;
    const corners = rows(frame.corners ?? [], 2);
    const { shapes, place } = plane([...truth, ...points.slice(0, n), ...corners], axes);
    const placed = points.map(place);
    const members = placed.slice(0, n);
    const born = frame.survivors.filter((row) => row >= n).map((row) => placed[row]);
    const followers = members.map(() => 0);
    for (const leader of frame.leader ?? []) followers[leader] += 1;
    const alone = members.filter((_, i) => followers[i] === 1);
    const drawn = [
      ["grid", path("grid", frame.div ? lines(gridLines(corners.map(place), frame.div)) : "")],
      [null, path("truth", dots(truth.map(place)))],
      ["steps", path("steps", lines(members.map((parent, i) => [parent, placed[n + i]])))],
      [null, path("members", dots(members))],
      ["survivors", path("survivors", dots(born))],
      ["leaders", path("leaders", rings(alone, 3.5))],
      ["leaders", path("leaders followed", rings(members.filter((_, i) => followers[i] > 1), 4))],
    ].filter(([layer]) => !layer || layers[layer].checked);
    const box = { x: LEFT - 6, y: TOP - 6, width: RIGHT - LEFT + 12, height: BOTTOM - TOP + 12 };
    const picture = square(`${name} in generation ${frame.t}`);
    const clipped = svg("svg", { ...box, viewBox: Object.values(box).join(" "), class: "clip" });
    clipped.append(...drawn.map(([, shape]) => shape));
    picture.append(...shapes, clipped);
    const facts = [
      frame.div ? `div = ${frame.div}, ${alone.length} of ${n} alone` : "no grid drawn",
      `children that survive: ${born.length}`,
      `IGD ${frame.igd}`,
    ];
    const words = facts.map((fact) => html("span", {}, fact));
    return html("figure", {}, html("figcaption", {}, html("b", {}, name), ...words), picture);
  }

  function draw() {
    const i = position.valueAsNumber;
    counter.value = `${runs[0].frames[i].t} of ${runs[0].frames[last].t}`;
    position.ariaValueText = counter.value;
    panels.replaceChildren(...runs.map((run) => panel(run.name, run.frames[i])));
  }

  let timer = null;
  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }
  button.addEventListener("click", () => {
    if (timer !== null) return pause();
    if (position.valueAsNumber === last) position.value = 0;
    button.textContent = "Pause";
    draw();
    timer = setInterval(() => {
      position.stepUp();
      draw();
      if (position.valueAsNumber === last || !root.isConnected) pause();
    }, 100);
  });

  track.append(counter);
  root.append(
    html("div", { class: "controls" }, button, track),
    panels,
    html("fieldset", {}, html("legend", {}, "Beside the members, show"), ...key),
  );
  draw();
});
