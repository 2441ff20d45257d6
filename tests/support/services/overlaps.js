// How many labels the diagram has, and which of them lie on something.
// A label may lie on its own symbol, as a train number does on its berth, and a berth on its track.
() => {
  const all = (selector) => [...diagram.querySelectorAll(selector)];
  const box = (element) => element.getBoundingClientRect();
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const boxed = (selector) => all(selector).map((e) => [e, box(e)]).filter(([, b]) => b.width);
  const texts = boxed("text"), found = [];
  const symbols = boxed(`.lamp, .case, .board, .stem, .arrow, .mark, .platform, .road, .barrier,
    .lights, :is(.berth, .relay, .indicator) rect, :is(.onward, .second) circle`);
  const owns = (text, other) => text.parentNode === other.parentNode && !other.matches("text, .stem");
  const ink = all(".rail").flatMap((rail) => rail.getAttribute("d").split("M").slice(1).flatMap((line) => {
    const points = line.split("L").map((p) => new DOMPoint(...p.split(" ")).matrixTransform(rail.getScreenCTM()));
    return points.slice(1).flatMap((b, n) => {
      const a = points[n], steps = a.y === b.y ? 1 : Math.ceil(Math.abs(a.y - b.y) / 2);
      const at = (k) => [a.x + (b.x - a.x) * k / steps, a.y + (b.y - a.y) * k / steps];
      return Array.from({length: steps}, (_, k) => {
        const [[x, y], [u, v]] = [at(k), at(k + 1)];
        return {left: Math.min(x, u) - 2, right: Math.max(x, u) + 2, top: Math.min(y, v) - 2, bottom: Math.max(y, v) + 2};
      });
    });
  }));
  const whole = box(diagram);
  for (const [text, own] of texts) {
    const say = (what) => found.push(`${text.textContent} on ${what}`);
    for (const [other, its] of [...texts, ...symbols]) {
      if (other !== text && meet(own, its) && !owns(text, other)) say(other.outerHTML);
    }
    if (!text.closest(".berth, .onward") && ink.some((dot) => meet(own, dot))) say("the track");
    if (own.left < whole.left || own.right > whole.right || own.top < whole.top || own.bottom > whole.bottom) say("the edge");
  }
  return [texts.length, found];
}
