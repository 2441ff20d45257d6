// The most urgent alarm, at the head of every desk page. Lost contact is an alarm of the page's own.

import { MARKS, SteadyButton, acknowledge, alarms, isShown, isUnseen, keyOf, unheard, watchAlarms } from "./alarm-feed.js";
import { canSound, sound, testSound, wakeSound } from "./alarm-sound.js";
import { mayCommand } from "./commands.js";
import { $, button, make, write } from "./dom.js";
import { watch } from "./live.js";

const TICK_MS = 500;
// The page says at once that it is out of contact. A break that mends by itself is no alarm.
const BREAK_MS = 1500;
const LOST = ["lost", "unreachable", "stalled"];
const STATE_WORDS = { unacknowledged: "New", returned: "Returned", acknowledged: "Seen" };
// By its state, where the page's own alarm goes when contact is lost, is back, or is acknowledged.
const CONTACT_ROWS = {
  normal: { lost: "unacknowledged" },
  unacknowledged: { back: "returned", seen: "acknowledged" },
  acknowledged: { back: "normal" },
  returned: { lost: "unacknowledged", seen: "normal" },
};

const contact = { subject: "page", name: "unheard", state: "normal", priority: "high", where: "This page" };
const listAt = document.body.dataset.page === "console" ? "#alarm-desk" : "/alarms";
const [mark, what, where, advice, counts] = ["mark", "what", "where", "advice", "counts"].map((className) => make("span", { className }));
const line = make("a", { href: listAt }, mark, make("span", { className: "words", role: "status" }, what, " ", where), advice);
const soundButton = Object.assign(button("", testSound), { id: "alarm-sound" });
const acknowledger = new SteadyButton(
  make("button", { type: "button", id: "acknowledge", ariaLabel: "Acknowledge" }, "Ack", make("span", {}, "nowledge")),
  () => (top === contact ? draw("seen") : acknowledge(top)),
);
let top = null;
let lostAtMs = Infinity;

function followContact(event) {
  contact.state = CONTACT_ROWS[contact.state][event] ?? contact.state;
  const back = contact.state === "returned";
  contact.title = back ? "Contact is back after a break" : "No contact: alarms are unknown";
  contact.action = back ? "Look over the panel for what has changed." : "Rely on nothing here. Work by telephone, and call the technician.";
}

/** The gateway's list is in order already, so the page's own alarm only has to find its place. */
function inOrder() {
  const shown = (alarms ?? []).filter(isShown);
  if (contact.state === "normal") return shown;
  const before = (alarm) => isUnseen(alarm) && (alarm.priority === "critical" || !isUnseen(contact));
  return [...shown.filter(before), contact, ...shown.filter((alarm) => !before(alarm))];
}

function drawCounts(shown, unseen) {
  const aside = (alarms ?? []).filter((alarm) => !isShown(alarm)).length;
  const parts = [[unseen.length, "new"], [shown.length - unseen.length, "seen"], [aside, "aside"]];
  write(counts, parts.filter(([count]) => count).map((part) => part.join(" ")).join(" · "));
  $("alarm-count").hidden = !shown.length;
  write($("alarm-count"), shown.length === 1 ? "1 alarm" : `${shown.length} alarms`);
}

function draw(event) {
  followContact(event);
  const lost = unheard || LOST.includes(document.body.dataset.contact);
  lostAtMs = lost ? Math.min(lostAtMs, performance.now()) : Infinity;
  followContact(lost ? performance.now() - lostAtMs > BREAK_MS && "lost" : "back");
  const shown = inOrder();
  const unseen = shown.filter(isUnseen);
  [top] = shown;
  Object.assign($("annunciator").dataset, { state: top?.state ?? "normal", priority: top?.priority ?? "" });
  write(mark, top && `${MARKS[top.priority]} ${STATE_WORDS[top.state]}`);
  write(what, top?.title ?? (alarms ? "No alarm" : "Alarms are unknown"));
  write(where, top && `${top.where} · ${top.priority} priority`);
  write(advice, top?.state === "returned" && top !== contact ? "Its cause has gone. Acknowledge it to say that you have seen it." : top?.action);
  drawCounts(shown, unseen);
  acknowledger.offer(unseen.length > 0 && (mayCommand || top === contact), top && keyOf(top));
  write(soundButton, canSound() ? "Sound is on" : "Sound is off");
  soundButton.title = canSound() ? "Play a test" : "The browser plays no alarm until you click here, or anywhere in the page";
  soundButton.dataset.tone = canSound() ? "" : "warn";
  sound(top?.priority, unseen.map(keyOf));
}

$("alarm-count").href = listAt;
$("annunciator").append(line, counts, acknowledger.element, soundButton);
// Each message draws too, since a hidden tab's timers may run only once a minute.
watchAlarms(draw);
watch(() => draw());
wakeSound(() => draw());
setInterval(draw, TICK_MS);
