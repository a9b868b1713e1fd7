#!/bin/bash
# Checks that the grammar agrees with Petrel's own parser, on the examples and on each line of test/valid.txt and
# test/broken.txt: both find a syntax error, or both find the same tokens and declarations at the same places.
# Needs tree-sitter 0.26, cargo and a C compiler.
set -euo pipefail
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export TREE_SITTER_LIBDIR=$scratch LC_ALL=C.UTF-8

fail() {
    echo "$*" >&2
    exit 1
}

tree-sitter generate --js-runtime native --output "$scratch/src"
diff -q src/grammar.json "$scratch/src/grammar.json" || fail "src/ is out of date: run tree-sitter generate"
tree-sitter test --overview-only
for query in queries/*.scm queries/helix/*.scm; do
    tree-sitter query --quiet "$query" ../../examples/pool.petri >"$scratch/log" 2>&1 || fail "$query: $(cat "$scratch/log")"
done

for kind in valid broken; do
    mkdir "$scratch/$kind"
    line=0
    while IFS= read -r text; do
        printf '%b' "$text" >"$scratch/$kind/$((++line)).petri"
    done <"test/$kind.txt"
done
cp ../../examples/*.petri "$scratch/valid"
# With no package named, the crates have the features that they have in `cargo test`, and so are built already.
cargo run --quiet --example outline -- "$scratch"/*/*.petri

for file in "$scratch"/broken/*.petri; do
    [ "$(cat "$file.outline")" = error ] || fail "Petrel accepts: $(cat "$file")"
    ! tree-sitter parse --quiet "$file" >/dev/null 2>&1 || fail "the grammar accepts: $(cat "$file")"
done
for file in "$scratch"/valid/*.petri; do
    tree-sitter parse --quiet "$file" 2>/dev/null || fail "the grammar refuses: $(cat "$file")"
    tree-sitter query --captures test/outline.scm "$file" 2>/dev/null |
        sed -nE 's/.*capture: [0-9]+ - (\w+), start: (\([^)]*\)), end: (\([^)]*\)).*/\1 \2 \3/p' | sort >"$scratch/theirs"
    sort "$file.outline" | diff - "$scratch/theirs" || fail "Petrel (<) and the grammar (>) differ on: $(cat "$file")"
done
echo "the grammar agrees with Petrel on $(find "$scratch" -name '*.petri' | wc -l) texts"
