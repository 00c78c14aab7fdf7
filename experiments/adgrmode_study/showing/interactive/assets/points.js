// Names the marks of a picture. A mark is [x, y, name, values, view], with x and y from 0 to 1.
adgrmode.define("points", (root, marks, address) => {
  const { html, link } = adgrmode;
  const picture = root.querySelector(".still");
  const ring = html("span", { class: "ring" });
  const tip = html("span", { class: "tip", role: "status" });
  const onward = html("a");
  const hint = "Point at a mark or tap it, or step through them with the arrow keys. ";
  let chosen = -1;

  // On a phone the book shows a picture whose panels are stacked, and a mark moves with its panel.
  function placed([x, y]) {
    const source = picture.querySelector("source");
    if (!source || !matchMedia(source.media).matches) return [x, y];
    const away = ([[left, top, width, height]]) =>
      Math.max(left - x, x - left - width, top - y, y - top - height);
    const [wide, narrow] = JSON.parse(source.dataset.panels).sort((a, b) => away(a) - away(b))[0];
    return [x, y].map((share, i) => narrow[i] + (narrow[i + 2] * (share - wide[i])) / wide[i + 2]);
  }

  function choose(index) {
    chosen = index;
    tip.textContent = "";
    if (index < 0) return;
    const [, , name, values, view] = marks[index];
    const [x, y] = placed(marks[index]);
    const place = { left: `${100 * x}%`, top: `${100 * y}%` };
    Object.assign(ring.style, place);
    Object.assign(tip.style, place, {
      translate: `${-100 * x}% ${y < 0.3 ? "14px" : "calc(-100% - 14px)"}`,
    });
    tip.textContent = `${name}\n${values}`;
    onward.textContent = address && view ? `Explore ${name}` : "";
    if (onward.textContent) onward.href = link(address, view);
    else onward.removeAttribute("href");
  }

  function nearest(event, reach) {
    const box = picture.getBoundingClientRect();
    const distances = marks.map(placed).map(([x, y]) =>
      Math.hypot(box.left + x * box.width - event.clientX, box.top + y * box.height - event.clientY));
    const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
    return least <= reach ? distances.indexOf(least) : -1;
  }

  const follow = () => chosen >= 0 && onward.href && onward.click();
  let mouse = true;
  picture.addEventListener("pointerdown", (event) => (mouse = event.pointerType === "mouse"));
  picture.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "mouse") return;
    choose(nearest(event, 14));
    picture.style.cursor = chosen >= 0 && onward.href ? "pointer" : "";
  });
  picture.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && choose(-1));
  picture.addEventListener("click", (event) => (mouse ? follow() : choose(nearest(event, 28))));
  picture.addEventListener("keydown", (event) => {
    const [last, next] = [marks.length - 1, chosen + 1];
    const [ahead, back] = [Math.min(next, last), Math.max(chosen - 1, 0)];
    const moves = { ArrowRight: ahead, ArrowLeft: back, Home: 0, End: last, Escape: -1 };
    if (event.key === "Enter") follow();
    if (!(event.key in moves) || event.altKey || event.metaKey || last < 0) return;
    event.preventDefault();
    choose(moves[event.key]);
  });
  Object.assign(picture, { tabIndex: 0, role: "application", ariaLabel: hint });
  picture.append(ring, tip);
  root.append(html("p", { class: "detail" }, hint, onward));
});
