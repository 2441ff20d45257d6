// The phone's latest fix.

import { secondsSince, stamp } from "./memory.js";

// A watch says nothing while the phone lies still, and a person who is stuck is still.
const ASK_AGAIN_S = 2;
// A receiver that is searching must be left to it.
const PATIENCE_S = 10;
const MOVING_MPS = 1.5;
// With no cached fix allowed, one is as old as its arrival; phones' own timestamps can be wrong.
const FRESH = { enableHighAccuracy: true, maximumAge: 0 };

export class Position {
  denied = false;
  /** At the latest fix: metres a second, and degrees. Either may be null. */
  motion = { speed: null, heading: null };
  #latest = null;
  #timestamp = null;
  #pretended = null;
  #watch = null;
  #asked = null;
  #answered = null;

  /** The latest fix, with the stamp of its arrival; or null. */
  current() {
    if (this.#pretended) return { ...this.#pretended, at: stamp() };
    if (!navigator.geolocation) return null;
    const due = this.#answered ? secondsSince(this.#answered) > ASK_AGAIN_S : !this.#asked || secondsSince(this.#asked) > PATIENCE_S;
    if (due) this.#ask();
    return this.#latest;
  }

  /** For the demo. */
  pretend(place) {
    this.#pretended = place;
  }

  /** Beside a running watch, Chromium keeps any other question waiting for a change too. */
  #ask() {
    if (this.#watch !== null) navigator.geolocation.clearWatch(this.#watch);
    [this.#asked, this.#answered] = [stamp(), null];
    this.#watch = navigator.geolocation.watchPosition(this.#take, this.#fail, FRESH);
  }

  #take = ({ coords, timestamp }) => {
    const { latitude: lat, longitude: lon, accuracy: accuracy_m, speed, heading } = coords;
    [this.denied, this.#answered] = [false, stamp()];
    // One that was moving cannot still be there, so this is only the last that the browser had.
    const repeated = timestamp === this.#timestamp && lat === this.#latest?.lat && lon === this.#latest.lon;
    if (repeated && speed >= MOVING_MPS) return;
    [this.#latest, this.#timestamp] = [{ lat, lon, accuracy_m, at: stamp() }, timestamp];
    this.motion = { speed, heading: Number.isFinite(heading) ? heading : null };
  };

  #fail = (error) => {
    this.denied = error.code === error.PERMISSION_DENIED;
    this.#answered = this.denied ? stamp() : null;
    if (this.denied) this.#latest = null;
  };
}

/** A fix as the API takes it, aged as of now. */
export function aged(fix) {
  if (!fix) return null;
  const { at, ...place } = fix;
  return { ...place, age_s: secondsSince(at) };
}
