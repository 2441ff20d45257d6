// Sections of a station whose train has vanished, and their emergency release.

import { command, mayCommand } from "./commands.js";
import { button } from "./dom.js";

const PREFIX = "presence/";
export const VANISHED_WORDS = { lost: "train vanished", releasing: "releasing" };

/** "lost", "releasing" or null. */
export function vanishedIn(status, section) {
  const state = status?.machines[PREFIX + section];
  return state in VANISHED_WORDS ? state : null;
}

export function releaseButton(section, state) {
  const words = {
    what: "Emergency release",
    of: `section ${section}`,
    warning: "After the release time, the section counts as empty and the track ahead of it unlocks. Make sure first that no train is in it.",
    done: `The emergency release of section ${section} is running.`,
  };
  return mayCommand && state === "lost" && button("Emergency release…", () => command(["sections", section, "release"], words));
}
