// Repeats a tone, and then words where the phone has a voice for them.

import { Tones } from "/static/tones.js";

// Each note is hertz and seconds. Without a voice, the stages must be told apart by these alone.
const SIREN = Array.from({ length: 6 }, (_, n) => [n % 2 ? 2200 : 1500, 0.15]);
const NOTES = {
  advance: [[880, 0.25], [660, 0.35]],
  countdown: [[1200, 0.12], [0, 0.08], [1200, 0.12], [0, 0.08], [1200, 0.12]],
  alarm: SIREN,
  "do-not-use": [...SIREN.slice(2), [500, 0.3]],
  passed: [[523, 0.15], [659, 0.15], [784, 0.3]],
};
const BUZZ_MS = [600, 200];

export class Voice {
  tones = new Tones();
  #stage = null;
  #tonesEndS = 0;
  #quietSinceS = 0;

  /** Call it several times a second. An urgent stage has no pause, and its tone never waits for words. */
  keepSaying(stage, text, language, urgent, pauseS) {
    const nowS = performance.now() / 1000;
    if (stage !== this.#stage) this.#hush(stage);
    if (!NOTES[stage]) return;
    const speaking = window.speechSynthesis?.speaking;
    if (nowS < this.#tonesEndS || (speaking && !urgent)) this.#quietSinceS = nowS;
    if (urgent ? nowS < this.#tonesEndS - 0.3 : nowS < this.#quietSinceS + pauseS) return;
    this.#tonesEndS = nowS + this.tones.play(NOTES[stage]);
    this.#quietSinceS = nowS;
    if (urgent) navigator.vibrate?.(BUZZ_MS);
    if (!speaking) this.#speak(text, language);
  }

  async check(text, language) {
    await this.tones.wake();
    this.tones.play(SIREN);
    navigator.vibrate?.(BUZZ_MS);
    this.#speak(text, language);
  }

  #hush(stage) {
    [this.#stage, this.#tonesEndS, this.#quietSinceS] = [stage, 0, -Infinity];
    this.tones.stop();
    window.speechSynthesis?.cancel();
  }

  #speak(text, language) {
    const voices = window.speechSynthesis?.getVoices().filter(({ lang }) => lang.startsWith(language)) ?? [];
    const voice = voices.find((one) => one.localService) ?? voices[0];
    if (voice) speechSynthesis.speak(Object.assign(new SpeechSynthesisUtterance(text), { lang: voice.lang }));
  }
}
