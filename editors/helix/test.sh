#!/bin/bash
# Installs the configuration in an empty home, and drives the real Helix in tmux. PETREL names the binary.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
home=$(mktemp -d)
terminal() { tmux -u -f /dev/null -S "$home/tmux" "$@"; }
trap 'terminal kill-session 2> /dev/null; rm -rf "$home"' EXIT

folder="$home/réseaux [v2] (100%)"
mkdir "$home/bin" "$folder"
ln -s "$(realpath -e "${PETREL:-$here/../../target/debug/petrel}")" "$home/bin/petrel"
export PATH=$home/bin:$PATH XDG_CONFIG_HOME=$home/config XDG_CACHE_HOME=$home/cache COLORTERM=truecolor LANG=C.UTF-8
cp "$here/../../examples/pool.petri" "$folder/piscine à [6] cabines.petri"
cp "$here/../../examples/mutex.net" "$here/../../examples/traffic-lights.pnml" "$folder"

# Waits for a pattern on the screen, which is read with its colours if a second argument is -e.
shows() {
    local deadline=$((SECONDS + 180))
    until grep -qE -- "$1" <<< "$(terminal capture-pane -p "${@:2}")"; do
        if ((SECONDS > deadline)); then
            terminal capture-pane -p
            echo "FAILED: Helix does not show $1"
            exit 1
        fi
        sleep 0.1
    done
    echo "ok      Helix shows $1"
}

"$here/install.sh" > /dev/null
"$here/install.sh" > /dev/null
terminal new-session -d -x 200 -y 50 -c "$folder" 'hx ./*.petri'

shows 'm *trans.\[[0-9;]+m' -e
terminal send-keys '/^net' Enter
shows 'H1S-WMG≤ · structurally bounded · 4 minimal siphons · live · reversible'
terminal send-keys '/cabins = 6' Enter ';r5' '/bags, Cab' Enter
shows 'stuck after [0-9]+ steps'
terminal send-keys Space k
shows '[Ss]hared'
terminal send-keys C-c Space r
shows 'rename-to:Cabins'
terminal send-keys C-u 'Vestiaires' Enter
shows 'Dressed -> Out \+ Vestiaires'

terminal send-keys ':open mutex.net' Enter ':set-language tina' Enter '/^net' Enter
shows '· live'

terminal send-keys ':open traffic-lights.pnml' Enter '/<net' Enter
shows 'marked graph · .* · live'

printf 'PLACE off, on;\nMARKING of: 1;\n' > "$folder/lamp.lola"
terminal send-keys ':open lamp.lola' Enter '/of:' Enter
shows 'did you mean .off.'

printf '.model lamp\n.outputs x\n.graph\nx+ x-\nx- x+\n.marking {<x-,x+>}\n.end\n' > "$folder/lamp.g"
terminal send-keys ':open lamp.g' Enter '/model' Enter
shows 'marked graph · .* 1 minimal siphon · live'
