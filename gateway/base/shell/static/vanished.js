// Sections of a station whose train has vanished, or whose axle count is lost, and their emergency release.

import { command, mayCommand } from "./commands.js";
import { button } from "./dom.js";
import { VANISHED_WORDS } from "./lighting.js";

/** A key of VANISHED_WORDS, or null. */
export function vanishedIn(status, section) {
  const states = ["presence", "counter-doubt"].map((table) => status?.machines[`${table}/${section}`]);
  return Object.keys(VANISHED_WORDS).find((state) => states.includes(state)) ?? null;
}

export function releaseButton(section, state) {
  const words = {
    what: "Emergency release",
    of: `section ${section}`,
    warning: "After the release time, the section counts as empty and the track ahead of it unlocks. Make sure first that no train is in it.",
    done: `The emergency release of section ${section} is running.`,
  };
  return mayCommand && state && state !== "releasing" && button("Emergency release…", () => command(["commands", "section", section, "release"], words));
}
