import { api, watchOverdue } from "./api.js";
import { $, pause, sentence, write } from "./dom.js";

watchOverdue((overdue) => write($("refusal"), overdue && "The gateway did not answer in time. Still waiting…"));
$("sign-in").addEventListener("submit", async (event) => {
  event.preventDefault();
  write($("refusal"), "");
  try {
    await api("POST", "session", Object.fromEntries(new FormData(event.target)), 15_000);
    location.assign(event.target.dataset.then);
  } catch (refusal) {
    write($("refusal"), sentence(refusal.status ? refusal.message : "the gateway did not answer"));
  }
});

for (;;) {
  const answer = await fetch("/healthz", { signal: AbortSignal.timeout(2500) }).catch(() => null);
  const heard = answer?.headers.get("Content-Type")?.includes("json");
  write($("contact-lost"), heard ? "" : "Contact lost: the gateway does not answer.");
  await pause(1000);
}
