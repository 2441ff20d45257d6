// Calls to the gateway's API.

const PATIENCE_MS = 5000;
// With time to spare, so that a busy page has still said so within two seconds.
const OVERDUE_MS = 1500;

const overdue = new Set();
const overdueWatchers = [];

/** Calls back with true when a change has had no answer for too long, and false when none is left. */
export const watchOverdue = (watcher) => overdueWatchers.push(watcher);

/** Returns what to call once the wait is over. */
function awaitAnswer() {
  const say = () => overdueWatchers.forEach((watcher) => watcher(overdue.size > 0));
  const timer = setTimeout(() => say(overdue.add(timer)), OVERDUE_MS);
  return () => {
    clearTimeout(timer);
    if (overdue.delete(timer)) say();
  };
}

export class Refusal extends Error {
  constructor(status, detail, answer = {}) {
    super(detail);
    Object.assign(this, { status, answer });
  }
}

/** Resolves to the answer's body, or throws a Refusal that says why. Status 0 is no answer. */
export async function api(method, path, body, patienceMs = PATIENCE_MS) {
  let response, text;
  const over = method === "GET" ? null : awaitAnswer();
  try {
    response = await fetch(`/api/v1/${path}`, {
      method,
      headers: { "X-Requested-With": "fumikiri", "Content-Type": "application/json" },
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(patienceMs),
    });
    text = await response.text();
  } catch {
    const doubt = method === "GET" ? "" : "; check whether it was done before you repeat it";
    throw new Refusal(0, `the gateway did not answer${doubt}`);
  } finally {
    over?.();
  }
  const isJson = text && response.headers.get("Content-Type")?.includes("json");
  const answer = isJson ? JSON.parse(text) : text;
  if (response.ok) return answer;
  throw new Refusal(response.status, answer.detail ?? `the gateway answered ${response.status}`, answer);
}

/** A search of a large journal, or the first drawing of a diagram, may be slow. */
export const get = (path) => api("GET", path, undefined, 30_000);
