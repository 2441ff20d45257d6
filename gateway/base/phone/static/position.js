// The phone's latest fix.

import { secondsSince, stamp } from "./memory.js";

// A watch says nothing while the phone lies still, and a person who is stuck is still.
const ASK_AGAIN_S = 2;
// With no cached fix allowed, one is as old as its arrival; phones' own timestamps can be wrong.
const FRESH = { enableHighAccuracy: true, maximumAge: 0 };

export class Position {
  denied = false;
  #latest = null;
  #pretended = null;
  #watch = null;
  #asking = false;

  /** The latest fix, with the stamp of its arrival; or null. */
  current() {
    if (this.#pretended) return { ...this.#pretended, at: stamp() };
    if (!navigator.geolocation) return null;
    this.#watch ??= navigator.geolocation.watchPosition(this.#take, this.#fail, FRESH);
    if (!this.#asking && (!this.#latest || secondsSince(this.#latest.at) > ASK_AGAIN_S)) {
      this.#asking = true;
      const then = (handle) => (result) => {
        this.#asking = false;
        handle(result);
      };
      const options = { ...FRESH, timeout: 4000 };
      navigator.geolocation.getCurrentPosition(then(this.#take), then(this.#fail), options);
    }
    return this.#latest;
  }

  /** For the demo. */
  pretend(place) {
    this.#pretended = place;
  }

  #take = ({ coords }) => {
    const { latitude: lat, longitude: lon, accuracy: accuracy_m } = coords;
    this.#latest = { lat, lon, accuracy_m, at: stamp() };
    this.denied = false;
  };

  #fail = (error) => {
    this.denied = error.code === error.PERMISSION_DENIED;
    if (this.denied) this.#latest = null;
  };
}

/** A fix as the API takes it, aged as of now. */
export function aged(fix) {
  if (!fix) return null;
  const { at, ...place } = fix;
  return { ...place, age_s: secondsSince(at) };
}
