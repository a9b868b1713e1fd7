// For all JavaScript and TypeScript of the project: `npm run lint` runs it.

import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const treeSitter = "alias blank choice field grammar optional prec repeat repeat1 reserved seq sym token RustRegex".split(" ");

export default defineConfig(
  globalIgnores(["**/dist/", "target/"]),
  js.configs.recommended,
  { files: ["**/*.{js,mjs,cjs}"], languageOptions: { globals: globals.node } },
  {
    files: ["**/grammar.js"],
    languageOptions: { globals: Object.fromEntries(treeSitter.map((name) => [name, "readonly"])) },
  },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
);
