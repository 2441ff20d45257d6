// The phone's satellite receiver, which runs only until it has given the fix that is wanted.

import { secondsSince, stamp } from "/terminal/memory.js";

// With no cached fix allowed, one is as old as its arrival; phones' own timestamps can be wrong.
const FRESH = { enableHighAccuracy: true, maximumAge: 0 };
// A watch reports only changes. A new one begins with where the phone is, if no other is running.
// The wait for it doubles, so that a receiver with a cold start is not set back for ever.
const [ASK_AGAIN_S, SLOWEST_S] = [4, 32];
// A receiver that has just woken gives rough fixes first. One that stays rough is reported.
const SETTLE_S = 5;

export class Receiver {
  /** The last fix, with the stamp of its arrival; or null. */
  latest = null;
  #worstM;
  #onFix;
  #pretended = null;
  #watch = null;
  #woken = null;
  #asked = null;
  #patienceS = ASK_AGAIN_S;
  #rough = null;

  constructor(worstAccuracyM, onFix) {
    [this.#worstM, this.#onFix] = [worstAccuracyM, onFix];
  }

  /** Call it several times a second. */
  run(wanted) {
    if (!wanted) return this.#rest();
    if (this.#pretended) return this.#give({ ...this.#pretended, at: stamp() });
    this.#woken ??= stamp();
    if (this.#rough && secondsSince(this.#woken) > SETTLE_S) return this.#give(this.#rough);
    if (!navigator.geolocation || (this.#asked && secondsSince(this.#asked) < this.#patienceS)) return;
    this.#patienceS = this.#asked ? Math.min(2 * this.#patienceS, SLOWEST_S) : ASK_AGAIN_S;
    this.#clearWatch();
    this.#asked = stamp();
    this.#watch = navigator.geolocation.watchPosition(this.#take, this.#fail, FRESH);
  }

  /** For the demo. */
  pretend(place) {
    this.#pretended = place;
    this.run(true);
  }

  #take = ({ coords }) => {
    const fix = { lat: coords.latitude, lon: coords.longitude, accuracy_m: coords.accuracy, at: stamp() };
    if (fix.accuracy_m > this.#worstM) this.#rough = fix;
    else this.#give(fix);
  };

  #fail = (error) => {
    if (error.code === error.PERMISSION_DENIED) this.latest = null;
  };

  #give(fix) {
    this.latest = fix;
    this.#rest();
    this.#onFix();
  }

  #rest() {
    this.#clearWatch();
    this.#woken = this.#asked = this.#rough = null;
  }

  #clearWatch() {
    if (this.#watch !== null) navigator.geolocation.clearWatch(this.#watch);
    this.#watch = null;
  }
}
