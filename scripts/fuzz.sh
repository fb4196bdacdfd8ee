#!/usr/bin/env bash
# Fuzzes the front end with cargo-fuzz, starting from the examples.
#
# usage: scripts/fuzz.sh SECONDS
set -euo pipefail
cd "$(dirname "$0")/.."

# The fuzz target is another package, so it does not inherit where the Z3 library lies.
for folder in "${CAESAR_Z3_DIR:-}" "${XDG_DATA_HOME:-$HOME/.local/share}"/caesar/z3-*/z3/lib; do
    export LD_LIBRARY_PATH="${folder:+$folder:}${LD_LIBRARY_PATH:-/usr/lib}"
done
mkdir -p fuzz/corpus/front_end
cargo fuzz run --sanitizer none front_end fuzz/corpus/front_end examples -- \
    -max_total_time="${1:?usage: scripts/fuzz.sh SECONDS}" -max_len=4096 -timeout=60 -rss_limit_mb=4096
