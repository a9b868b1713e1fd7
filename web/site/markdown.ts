// The server's Markdown quotes the user's names and comments. It is built node by node, and has no links, images or HTML.

import { Lexer } from "marked";
import type { MarkedToken, Token, Tokens } from "marked";
import { element } from "./dom";

function row(tag: "th" | "td", cells: Tokens.TableCell[]): HTMLElement {
  return element("tr", {}, ...cells.map(({ tokens }) => element(tag, {}, ...render(tokens))));
}

function renderToken(token: MarkedToken): (Node | string)[] {
  switch (token.type) {
    case "space":
      return [];
    case "paragraph":
    case "heading":
    case "blockquote":
      return [element("p", {}, ...render(token.tokens))];
    case "strong":
    case "em":
      return [element(token.type, {}, ...render(token.tokens))];
    case "list":
      return [element(token.ordered ? "ol" : "ul", {}, ...token.items.map((item) => element("li", {}, ...render(item.tokens))))];
    case "table":
      return [element("table", {}, row("th", token.header), ...token.rows.map((cells) => row("td", cells)))];
    case "code":
      return [element("pre", {}, token.text)];
    case "codespan":
      return [element("code", {}, token.text)];
    case "br":
    case "hr":
      return [element(token.type)];
    case "escape":
      return [token.text];
    case "text":
      return token.tokens ? render(token.tokens) : [token.text];
    default:
      return [token.raw];
  }
}

function render(tokens: Token[]): (Node | string)[] {
  return (tokens as MarkedToken[]).flatMap(renderToken);
}

export function markdown(source: string): HTMLElement {
  return element("div", { className: "markdown" }, ...render(Lexer.lex(source)));
}

/** A message is plain text, but for the code between its backticks. */
export function withCode(message: string): (Node | string)[] {
  return message.split(/`([^`]+)`/).map((piece, index) => (index % 2 === 1 ? element("code", {}, piece) : piece));
}

/** A diagnostic's first line, and then its notes. */
export function paragraphsOf(message: string): HTMLElement[] {
  return message.split("\n").map((line, index) => element("p", { className: index === 0 ? "" : "note" }, ...withCode(line.replace(/^note: /, ""))));
}
