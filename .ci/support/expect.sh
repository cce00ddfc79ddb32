# shellcheck shell=bash
# Assertions for the checks, and a directory for their files.

checkout=$(realpath "$(dirname "$0")/..")

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# expect WHAT EXPECTED ACTUAL
expect() {
    [[ $2 == "$3" ]] || fail "$1: expected \"$2\", got \"$3\""
    echo "ok: $1"
}

# await WHAT COMMAND...: waits until the command succeeds.
await() {
    local deadline=$((SECONDS + 180))
    until "${@:2}" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || fail "waited in vain: $1"
        sleep 0.2
    done
    echo "ok: $1"
}

# expect_exit WHAT STATUS PID
expect_exit() {
    local status=0
    await "$1: it ends" is_gone "$3" >/dev/null
    wait "$3" || status=$?
    expect "$1" "$2" "$status"
}

is_gone() { ! kill -0 "$1"; }

# expect_published WHAT GENUS FILE: the table in the file has n_0 to n_GENUS of OEIS A007323.
expect_published() {
    diff <(grep '^[0-9]' "$checkout/verify/src/published/genus.txt" | head -n $(($2 + 1))) \
        <(awk '$1 ~ /^[0-9]+$/ && $2 ~ /^[0-9,]+$/ { gsub(",", ""); print $1, $2 }' "$3") || fail "$1"
    echo "ok: $1"
}

# Makes $scratch, which goes when the script ends. After a failure, its logs are shown first.
make_scratch() {
    scratch=$(mktemp -d)
    chmod 755 "$scratch"
    trap '(($? == 0)) || find "$scratch" -maxdepth 2 -name "*.log" -exec tail -v -n 25 {} + >&2
          rm -rf "$scratch"' EXIT
    trap 'exit 1' INT TERM HUP
}
