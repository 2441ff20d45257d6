// The long press: by finger, mouse, Space or Enter.
//
// A switch or a screen reader may be able only to click. Then one press runs the ring, and a second
// press after it is full sends. No single short press ever sends.

const ARMED_MS = 10_000;
const TOO_SHORT_MS = 3000;
// The click that follows a real release is not a press of its own.
const ECHO_MS = 400;
const KEYS = [" ", "Enter"];

export class Hold {
  /** idle, holding, tooShort; or, with two presses, waiting and armed. */
  phase = "idle";
  seconds = 3;
  twoPresses = false;
  #button;
  #on;
  #down = new Set();
  #timer = 0;
  #ring = null;
  #releasedAt = -Infinity;

  /** `on` has begin, change and complete. */
  constructor(button, on) {
    this.#button = button;
    this.#on = on;
    button.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      this.#press(event.pointerId);
      // A shaking finger may slide off the button without letting go.
      if (event.isTrusted) button.setPointerCapture(event.pointerId);
    });
    for (const end of ["pointerup", "pointercancel"]) {
      addEventListener(end, (event) => this.#release(event.pointerId));
    }
    button.addEventListener("keydown", (event) => {
      if (!KEYS.includes(event.key)) return;
      event.preventDefault();
      if (!event.repeat) this.#press(event.key);
    });
    addEventListener("keyup", (event) => this.#release(event.key));
    button.addEventListener("click", () => {
      if (performance.now() - this.#releasedAt > ECHO_MS) this.#tap();
    });
    button.addEventListener("contextmenu", (event) => event.preventDefault());
    // The release would go unseen.
    addEventListener("blur", () => this.#abandon());
    document.addEventListener("visibilitychange", () => this.#abandon());
  }

  get busy() {
    return ["holding", "waiting", "armed"].includes(this.phase);
  }

  #press(source) {
    this.#down.add(source);
    if (this.twoPresses || this.phase === "armed") this.#tap();
    else if (this.phase !== "holding") this.#run("holding", () => this.#complete());
  }

  #release(source) {
    if (!this.#down.delete(source)) return;
    this.#releasedAt = performance.now();
    if (this.phase === "holding" && !this.#down.size) this.#enter("tooShort", TOO_SHORT_MS);
  }

  #tap() {
    if (this.phase === "armed") this.#complete();
    else if (!this.busy) this.#run("waiting", () => this.#enter("armed", ARMED_MS));
  }

  #abandon() {
    this.#down.clear();
    if (this.busy) this.#enter("idle");
  }

  #run(phase, then) {
    this.#on.begin();
    const duration = this.seconds * 1000;
    this.#enter(phase, duration, then);
    const ring = this.#button.querySelector(".progress");
    this.#ring = ring.animate({ strokeDashoffset: [100, 0] }, { duration, fill: "forwards" });
  }

  #complete() {
    this.#on.complete();
    this.#enter("idle");
  }

  #enter(phase, forMs, then = () => this.#enter("idle")) {
    clearTimeout(this.#timer);
    if (phase !== "armed") this.#ring?.cancel();
    if (forMs) this.#timer = setTimeout(then, forMs);
    this.phase = phase;
    this.#on.change();
  }
}
