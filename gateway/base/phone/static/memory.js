// What the page keeps through a reload, and a measure of age that survives one.

const PREFIX = "fumikiri.terminal.";

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + name));
  } catch {
    return null;
  }
}

/** Returns whether it was kept. Null forgets. */
export function keep(name, value) {
  try {
    if (value === null) localStorage.removeItem(PREFIX + name);
    else localStorage.setItem(PREFIX + name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export function stamp() {
  return { wall: Date.now(), steady: performance.now(), life: performance.timeOrigin };
}

/** The steady clock stops while a phone sleeps, and the wall clock can be put back. */
export function secondsSince(then) {
  const wall = Date.now() - then.wall;
  const sameLife = then.life === performance.timeOrigin;
  return (sameLife ? Math.max(wall, performance.now() - then.steady) : Math.abs(wall)) / 1000;
}

export function randomText(bytes) {
  const values = crypto.getRandomValues(new Uint8Array(bytes));
  return Array.from(values, (value) => value.toString(16).padStart(2, "0")).join("");
}
