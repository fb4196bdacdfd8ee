#!/usr/bin/env bash
# Tests the language server against Neovim's own client. Usage: neovim.sh CAESAR_BINARY
set -euo pipefail

CAESAR=$(realpath "$1")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
HEYVL="$folder/a [lucky] dïe.heyvl"
printf '%s\r\n' 'proc lucky(x: UInt) -> () {' '    /* 🎲 */ assert ∞ ⊓ ?(x != 7)' '}' >"$HEYVL"

export CAESAR HEYVL XDG_CACHE_HOME="$folder" XDG_STATE_HOME="$folder" XDG_DATA_HOME="$folder"
cd "$(dirname "$0")"
nvim --headless --clean -n -c 'luafile neovim.lua' </dev/null
