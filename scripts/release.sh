#!/usr/bin/env bash
# Builds an archive that runs on a machine with neither Rust nor Z3, and prints its path.
#
# usage: scripts/release.sh [--vendored] [FOLDER]
#
# On Linux the Z3 library goes beside the binary. With --vendored, which other systems need, Z3 is
# compiled into it. FOLDER defaults to target/dist.
set -euo pipefail

features=""
if [ "${1:-}" = --vendored ]; then
    features=vendored
    shift
elif [ "$(uname)" != Linux ]; then
    echo "only Linux can bundle the Z3 library; pass --vendored" >&2
    exit 64
fi
root="$(cd "$(dirname "$0")/.." && pwd)"
target="${CARGO_TARGET_DIR:-$root/target}"
mkdir -p "${1:-$target/dist}"
out="$(cd "${1:-$target/dist}" && pwd)"

cargo build --manifest-path "$root/Cargo.toml" --locked --release --features "$features"
binary="$target/release/caesar"
[ -f "$binary.exe" ] && binary="$binary.exe"

version="$("$binary" --version | cut -d ' ' -f 2)"
name="caesar-$version-$(rustc --print host-tuple)"
staging="$(mktemp -d)"
trap 'rm -rf "$staging"' EXIT
folder="$staging/$name"
mkdir -p "$folder/completions"
cp -R "$binary" "$root/README.md" "$root/LICENSE" "$root/docs" "$root/examples" "$folder"
cp "$root/scripts/Z3-NOTICE" "$folder"
sed -n '/^Permission/,$p' "$root/LICENSE" >> "$folder/Z3-NOTICE"
for shell in bash zsh fish; do
    "$binary" shell-completions "$shell" > "$folder/completions/caesar.$shell"
done
if [ -z "$features" ]; then
    library="$(ldd "$binary" | sed -n 's/^[[:space:]]*libz3[^ ]* => \(.*\) (0x.*/\1/p')"
    cp -L "$library" "$folder"
fi

"$folder/caesar" verify "$folder/examples/coupon-collector.heyvl" >&2
tar -C "$staging" -czf "$staging/archive" "$name"
mv "$staging/archive" "$out/$name.tar.gz"
echo "$out/$name.tar.gz"
