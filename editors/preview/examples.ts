/** The first sentence of the comment that each example starts with. */
export function firstSentence(content: string): string | undefined {
  const comment = /^(?:#.*\r?\n)+/.exec(content)?.[0].replace(/^#/gm, "") ?? /<!--([^]*?)-->/.exec(content)?.[1];
  return comment?.replace(/\s+/g, " ").trim().split(/(?<=\.) /)[0];
}
