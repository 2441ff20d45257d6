// Asks the vehicle's own unit.

export const everyMs = 200;

export async function ask() {
  const answer = await fetch("/alert", { signal: AbortSignal.timeout(1000) });
  return answer.ok ? answer.json() : null;
}
