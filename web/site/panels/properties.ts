// The verdicts in words for somebody who is new to them.

interface Wording {
  name: string;
  question: string;
  /** What each answer means. Only a property that can have a large tile has these. */
  yes?: string;
  no?: string;
}

const WORDINGS: Record<string, Wording | undefined> = {
  sound: { name: "Sound", question: "Can every case finish cleanly, and has every task a use?", yes: "Every case can finish cleanly", no: "A case can go wrong, or a task never runs" },
  can_finish: { name: "Can finish", question: "Can an end always be reached?", yes: "An end is always within reach", no: "Every end can get out of reach" },
  deadlock_free: { name: "Deadlock-free", question: "Can something always fire?", yes: "It never gets stuck", no: "It can get stuck" },
  live: { name: "Live", question: "Can every transition always fire again?", yes: "Every transition can always fire again", no: "A transition can stop for good" },
  reversible: { name: "Reversible", question: "Can it always return to the start?", yes: "It can always return to the start", no: "It can lose the way back to the start" },
  bounded: { name: "Bounded", question: "Is there a limit to the tokens?", yes: "Tokens never pile up without limit", no: "Tokens can pile up without limit" },
  quasi_live: { name: "Quasi-live", question: "Can every transition fire at least once?", yes: "Every transition can fire at least once", no: "A transition can never fire" },
  safe: { name: "Safe", question: "Does every place always hold at most one token?" },
  structurally_bounded: { name: "Structurally bounded", question: "Is it bounded for every initial marking?" },
  conservative: { name: "Conservative", question: "Is there a weighted sum of all places that no transition changes?" },
  consistent: { name: "Consistent", question: "Do all transitions, each taken often enough, add up to no change?" },
};

export function wordingOf(property: string): Wording {
  return WORDINGS[property] ?? { name: property.replaceAll("_", " "), question: "" };
}

/**
 * The properties whose failure is bad news, and then the others. A net that is meant to end is neither live nor free of
 * deadlocks, and is none the worse for it.
 */
export function sortProperties(all: string[]): [main: string[], others: string[]] {
  const goal = ["can_finish", "sound"].find((property) => all.includes(property));
  const main = goal === undefined ? ["deadlock_free", "live", "reversible", "bounded"] : [goal, "quasi_live", "bounded"];
  const known = Object.keys(WORDINGS).filter((property) => all.includes(property));
  return [main, [...new Set([...known, ...all])].filter((property) => !main.includes(property))];
}
