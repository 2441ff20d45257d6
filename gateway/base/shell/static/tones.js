// Plays notes, one lot after another with no gap.

export class Tones {
  #context = null;
  #playing = new Set();
  #endS = 0;

  get ready() {
    return this.#context?.state === "running";
  }

  /** A browser allows sound only after a tap. */
  async wake() {
    if (navigator.audioSession) navigator.audioSession.type = "playback"; // Past an iPhone's mute switch.
    this.#context ??= new AudioContext();
    await this.#context.resume();
  }

  /** Each note is [hertz, seconds], with 0 Hz for a rest. Returns the seconds until they end. */
  play(notes, volume = 1) {
    if (!this.ready) return notes.reduce((sum, [, seconds]) => sum + seconds, 0);
    const context = this.#context;
    this.#endS = Math.max(this.#endS, context.currentTime);
    for (const [frequency, seconds] of notes) {
      if (frequency) {
        const note = new OscillatorNode(context, { frequency, type: "square" });
        note.connect(new GainNode(context, { gain: volume })).connect(context.destination);
        note.start(this.#endS);
        note.stop(this.#endS + seconds);
        note.onended = () => this.#playing.delete(note);
        this.#playing.add(note);
      }
      this.#endS += seconds;
    }
    return this.#endS - context.currentTime;
  }

  stop() {
    for (const note of this.#playing) note.stop();
    this.#endS = 0;
  }
}
