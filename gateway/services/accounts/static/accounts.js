// An admin's page: accounts, and tokens for devices.

import { api, get } from "./api.js";
import { ask, attempt, newPassword, onSubmit, secret, tell } from "./desk.js";
import { $, button, list, row } from "./dom.js";

async function refresh() {
  const [accounts, tokens] = await Promise.all([get("accounts"), get("tokens")]);
  list($("accounts"), accounts, ({ name, role }) => {
    const path = `accounts/${encodeURIComponent(name)}`;
    if (name === document.body.dataset.user) return row(name, role, "This is you");
    return row(name, role, [
      changing("Change role", name, () => [roleField(role)], "PATCH", path),
      changing("Set password", name, () => [newPassword()], "PATCH", path),
      changing("Remove", name, () => ["They are signed out at once."], "DELETE", path),
    ]);
  });
  list($("tokens"), tokens, ({ name, role }) => {
    const path = `tokens/${encodeURIComponent(name)}`;
    return row(name, role, changing("Revoke", name, () => ["This cannot be undone."], "DELETE", path));
  });
}

function roleField(role) {
  const label = $("add-account").elements.role.parentElement.cloneNode(true);
  label.lastElementChild.value = role;
  return label;
}

function changing(what, name, parts, method, path) {
  const work = async () => {
    const given = await ask(`${what}: ${name}`, parts(), what);
    if (!given) return;
    await api(method, path, method === "DELETE" ? undefined : given);
    tell(`${what}: done.`);
    await refresh();
  };
  return button(`${what}…`, () => attempt(work, what));
}

onSubmit($("add-account"), async (account) => {
  await api("POST", "accounts", account);
  $("add-account").reset();
  await refresh();
});
onSubmit($("add-token"), async (device) => {
  const { name, token } = await api("POST", "tokens", device);
  $("add-token").reset();
  const parts = ["Copy it now. It cannot be shown again.", secret("Token", token)];
  await ask(`Token for ${name}`, parts, "Done", { cancel: false });
  await refresh();
});
attempt(refresh);
