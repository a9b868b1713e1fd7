#!/bin/sh
# Adds Petrel's languages and highlighting to the user's Helix configuration. It can be run again after an update.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
grammar=$here/../../grammar/tree-sitter-petri
config=${XDG_CONFIG_HOME:-$HOME/.config}/helix

mkdir -p "$config/runtime/grammars" "$config/runtime/queries/petri" "$config/runtime/queries/pnml"
"${CC:-cc}" -shared -fPIC -O2 -I "$grammar/src" "$grammar"/src/*.c -o "$config/runtime/grammars/petri.so"
cp "$grammar"/queries/helix/*.scm "$config/runtime/queries/petri/"
echo '; inherits: xml' > "$config/runtime/queries/pnml/highlights.scm"

if ! grep -qs '^\[language-server\.petrel\]' "$config/languages.toml"; then
    { echo; cat "$here/languages.toml"; } >> "$config/languages.toml"
elif ! grep -qE '^name = "(ndr|lola|apt|pep|stg)"' "$config/languages.toml"; then
    { echo; sed -n '/^# The formats of other tools/,$p' "$here/languages.toml"; } >> "$config/languages.toml"
else
    echo "$config/languages.toml has Petrel already, and stays as it is."
fi
echo "Done. Check with: hx --health petri"
