// Follows a stream of events, and connects again whenever it is lost.
//
// It never holds an HTTP connection: a browser has six for all its tabs, and commands need them.

import { pause } from "./dom.js";

// The gateway speaks twice a second.
const SILENCE_MS = 2500;
const RETRY_MS = 1000;
// A browser opens one WebSocket at a time, so with many tabs this is mostly a wait for its turn.
const OPENING_MS = 10_000;
const GLANCE_MS = 500;
const GLANCES = 20;
const SIGNED_OUT = 401;
const REFUSED = 4000;

/** Resolves to the HTTP status that ended it: 200 if it was heard, and 0 if it never opened. */
function listen(url, hear) {
  return new Promise((ended) => {
    const socket = new WebSocket(url.href.replace("http", "ws"));
    let status = 0;
    let timer = setTimeout(end, OPENING_MS);
    function end({ code } = {}) {
      clearTimeout(timer);
      socket.onmessage = socket.onclose = null;
      socket.close();
      ended(code > REFUSED ? code - REFUSED : status);
    }
    socket.onclose = end;
    socket.onmessage = ({ data }) => {
      status = 200;
      clearTimeout(timer);
      timer = setTimeout(end, SILENCE_MS);
      socket.send("");
      hear(data);
    };
  });
}

/** Takes one event and hangs up, for a proxy that passes no WebSocket. Resolves as `listen` does. */
async function glance(url, hear) {
  const hangUp = new AbortController();
  const timer = setTimeout(() => hangUp.abort(), SILENCE_MS);
  let text = "";
  try {
    const response = await fetch(url, { signal: hangUp.signal, cache: "no-store" });
    if (!response.ok) return response.status;
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    while (!text.includes("\n\n")) {
      const { value, done } = await reader.read();
      if (done) return 0;
      text += value;
    }
  } catch {
    return 0;
  } finally {
    clearTimeout(timer);
    hangUp.abort();
  }
  hear(text.slice(0, text.indexOf("\n\n")));
  return 200;
}

/** `take` gets each message; or null, true, and whether that is because the session has ended. */
export function follow(path, event, take) {
  const url = new URL(`/api/v1/${path}`, location);
  const head = `event: ${event}\ndata: `;
  let silence = setTimeout(take, SILENCE_MS, null, true);

  function hear(text) {
    if (!text.startsWith(head)) return;
    clearTimeout(silence);
    silence = setTimeout(take, SILENCE_MS, null, true);
    try {
      take(JSON.parse(text.slice(head.length)));
    } catch (fault) {
      // A page that is half drawn must not pass for current.
      reportError(fault);
      take(null, true);
    }
  }

  async function once() {
    const status = await listen(url, hear);
    if (status) return status;
    for (let n = 0; n < GLANCES; n++) {
      const glanced = await glance(url, hear);
      if (glanced !== 200) return glanced;
      await pause(GLANCE_MS);
    }
    return once();
  }

  async function again() {
    const status = await once();
    clearTimeout(silence);
    setTimeout(again, RETRY_MS);
    take(null, true, status === SIGNED_OUT);
  }
  again();
}
