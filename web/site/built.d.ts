// What scripts/build.mjs writes into the bundle.

declare const EXAMPLES: { name: string; text: string }[];
