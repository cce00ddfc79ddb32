# shellcheck shell=bash
# A throwaway machine for checks that need daemons, users and several hosts. It has its own
# processes, network, /run, and copy-on-write /etc and /usr, so nothing outlives the check.
# Sourced by .ci/slurm, .ci/deploy and .ci/install, which need root.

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
    diff <(grep '^[0-9]' "$checkout/coordinator/src/verify/published/genus.txt" | head -n $(($2 + 1))) \
        <(awk '$1 ~ /^[0-9]+$/ && $2 ~ /^[0-9,]+$/ { gsub(",", ""); print $1, $2 }' "$3") || fail "$1"
    echo "ok: $1"
}

in_sandbox() { [[ -n ${SANDBOX:-} ]]; }

# Makes $scratch, which goes when the script ends. After a failure, its logs are shown first.
make_scratch() {
    ((EUID == 0)) || fail "$0 makes namespaces, and so needs root"
    scratch=$(mktemp -d)
    chmod 755 "$scratch"
    trap '(($? == 0)) || find "$scratch" -maxdepth 2 -name "*.log" -exec tail -v -n 25 {} + >&2
          rm -rf "$scratch"' EXIT
    trap 'exit 1' INT TERM HUP
}

# run_in_sandbox PACKAGE...: runs this script again, in a sandbox that has these Debian packages.
# They are unpacked and not installed, which would add users and services to the real machine.
run_in_sandbox() {
    mkdir -p "$scratch"/{debs/partial,unpacked}
    local download=(apt-get install -qq -y --download-only --no-install-recommends
        -o "Dir::Cache::archives=$scratch/debs" iproute2 "$@")
    "${download[@]}" &>/dev/null || { apt-get update -qq && "${download[@]}"; }
    find "$scratch/debs" -name '*.deb' -exec dpkg-deb --extract {} "$scratch/unpacked" \;
    SANDBOX=$scratch unshare --mount --net --uts --ipc --pid --kill-child --mount-proc bash "$0"
}

# The first step inside. The sandbox itself is the host 10.73.23.1, on a bridge that leads nowhere else.
furnish_sandbox() {
    local dir
    # Process 1 ignores the signals that it has no handler for.
    trap 'exit 1' INT TERM HUP
    scratch=$SANDBOX
    cd "$scratch" || exit
    # Debian still packages some files under /bin, /sbin and /lib, which are links into /usr.
    mkdir -p unpacked/usr
    for dir in bin sbin lib; do
        if [[ -d unpacked/$dir ]]; then cp -al "unpacked/$dir" unpacked/usr; fi
    done
    mkdir -p layers/{etc,etc-work}
    mount -t overlay overlay -o "lowerdir=$scratch/unpacked/usr:/usr" /usr
    mount -t overlay overlay -o "lowerdir=/etc,upperdir=$scratch/layers/etc,workdir=$scratch/layers/etc-work" /etc
    mount -t tmpfs -o mode=755 tmpfs /run
    unset {http,https,all}_proxy {HTTP,HTTPS,ALL}_PROXY
    rm -f /etc/resolv.conf
    echo "nameserver 127.0.0.1" >/etc/resolv.conf
    echo "hosts: files" >/etc/nsswitch.conf
    printf '127.0.0.1 localhost\n10.73.23.1 hub\n' >/etc/hosts
    hostname hub
    ip link set lo up
    ip link add switch type bridge
    ip address add 10.73.23.1/24 dev switch
    ip link set switch up
    hosts=1
}

# add_host NAME: a network namespace on the bridge, with its line in /etc/hosts.
add_host() {
    local address=10.73.23.$((++hosts))
    ip netns add "$1"
    ip link add "port$hosts" master switch up type veth peer name eth0 netns "$1"
    ip -n "$1" address add "$address/24" dev eth0
    ip -n "$1" link set eth0 up
    ip -n "$1" link set lo up
    echo "$address $1" >>/etc/hosts
}

# start_on HOST COMMAND...: starts it in the background, under that host name. $! is its process.
start_on() {
    # shellcheck disable=SC2016
    ip netns exec "$1" unshare --uts sh -c 'hostname "$0" && exec "$@"' "$@" &
}

# add_user NAME ID: the home directory is $scratch/NAME.
add_user() {
    echo "$1:*:$2:$2::$scratch/$1:/bin/sh" >>/etc/passwd
    echo "$1:x:$2:" >>/etc/group
    install -d -o "$2" -g "$2" "$scratch/$1"
}
