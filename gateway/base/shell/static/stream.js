// Follows a stream of server-sent events, and connects again whenever it is lost.

// The gateway speaks twice a second.
const SILENCE_MS = 2500;
export const RETRY_MS = 1000;

/** `take` gets each message; or null, with whether that is a loss and not just a hidden tab. */
export function follow(path, event, take) {
  let source = null;
  let timer = 0;

  function after(milliseconds, then) {
    clearTimeout(timer);
    timer = setTimeout(then, milliseconds);
  }

  function connect() {
    source?.close();
    source = new EventSource(`/api/v1/${path}`);
    source.addEventListener(event, ({ data }) => {
      after(SILENCE_MS, lose);
      take(JSON.parse(data));
    });
    source.onerror = lose;
    after(SILENCE_MS, lose);
  }

  function lose() {
    source.close();
    after(RETRY_MS, connect);
    take(null, true);
  }

  // A browser allows six connections to one host, so a hidden tab gives its own up.
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden) return connect();
    source?.close();
    clearTimeout(timer);
    take(null, false);
  });
  if (!document.hidden) connect();
}
