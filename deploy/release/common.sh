# shellcheck shell=bash
# What make-archive and make-wheel share. It keeps to what macOS has too.

umask 022
if (($# > 1)) || [[ ${1:-} == -* ]]; then
    echo "usage: $0 [DIR]" >&2
    exit 2
fi
checkout=$(cd "$(dirname "$0")/../.." && pwd -P)
destination=${1:-$checkout/target/dist}
mkdir -p "$destination"
destination=$(cd "$destination" && pwd -P)
cd "$checkout" || exit

target=$(rustc --print host-tuple)

# Only the last step needs these, so other release builds share the dependencies.
# shellcheck disable=SC2034
static_flags=(-C target-feature=+crt-static -C link-arg=deploy/release/resolver.c -C strip=symbols)

# This overrides any target-cpu in the user's settings: the binary is for every CPU.
export CARGO_ENCODED_RUSTFLAGS=''

# collect_licenses DIR: the licences of what is linked in ask for their texts to go with the binary.
collect_licenses() {
    local manifest crate notice
    cargo metadata --locked --format-version 1 --filter-platform "$target" |
        grep -o '"manifest_path":"[^"]*"' | cut -d '"' -f 4 | while read -r manifest; do
        crate=$(dirname "$manifest")
        [[ $crate == "$checkout" || $(dirname "$crate") == "$checkout" ]] && continue
        mkdir -p "$1/${crate##*/}"
        find "$crate" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) \
            -exec install -m 644 {} "$1/${crate##*/}" \;
    done
    for notice in /usr/share/doc/libc6/copyright /usr/share/common-licenses/LGPL-2.1 /usr/share/licenses/glibc/*; do
        if [[ -f $notice ]]; then install -D -m 644 -t "$1/glibc" "$notice"; fi
    done
}
