// The manual as pages of the site, so that a visitor without a clone can read it.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Marked } from "marked";

const markdown = new Marked({
  renderer: {
    heading({ tokens, text, depth }) {
      // The docs link to headings by the ids that GitHub gives them.
      const id = text.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
      return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
    // The site has the pages alone, and neither their screenshots nor the files of the repository.
    link({ href, tokens }) {
      const label = this.parser.parseInline(tokens);
      return /^([\w-]+\.md)?(#[\w-]+)?$/.test(href) ? `<a href="${href.replace(".md", ".html")}">${label}</a>` : label;
    },
    image: () => "",
  },
});

/**
 * @param {string} folder
 * @returns {{ name: string, title: string, content: string }[]}
 */
export function manualPages(folder) {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".md"))
    .map((name) => {
      const content = markdown.parse(readFileSync(join(folder, name), "utf8"));
      const title = /<h1[^>]*>(.*?)<\/h1>/.exec(content)[1].replace(/<[^>]*>/g, "");
      return { name: name.replace(/md$/, "html"), title, content };
    });
}
