import { api } from "./api.js";
import { ask, attempt, field, newPassword, tell } from "./desk.js";
import { $ } from "./dom.js";

$("change-password").onclick = async () => {
  const current = { name: "current", type: "password", autocomplete: "current-password" };
  const parts = [field("Current password", current), newPassword()];
  const given = await ask("Change my password", parts, "Change");
  if (!given) return;
  await attempt(async () => {
    await api("PUT", "session/password", given);
    tell("The password is changed, and your other sessions are ended.");
  });
};
