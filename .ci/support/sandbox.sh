# shellcheck shell=bash
# A throwaway machine for checks that need daemons, users and several hosts. It has its own
# processes, network, /run, and copy-on-write /etc and /usr, so nothing outlives the check.

# shellcheck source=.ci/support/expect.sh
source "$(dirname "$0")/support/expect.sh"
((EUID == 0)) || fail "$0 makes namespaces, and so needs root"

in_sandbox() { [[ -n ${SANDBOX:-} ]]; }

# make_cgroup HIERARCHY: makes $CGROUP there, which goes with all below it when the sandbox ends.
make_cgroup() {
    CGROUP=$(mktemp -d "$1/seedcount-XXXXXX")
    export CGROUP
}

# run_in_sandbox PACKAGE...: runs this script again, in a sandbox that has these Debian packages.
# They are unpacked and not installed, which would add users and services to the real machine.
run_in_sandbox() {
    mkdir -p "$scratch"/{debs/partial,unpacked}
    local download=(apt-get install -qq -y --download-only --no-install-recommends
        -o "Dir::Cache::archives=$scratch/debs" -o Debug::NoLocking=true iproute2 "$@")
    "${download[@]}" &>/dev/null || { apt-get update -qq && "${download[@]}"; }
    find "$scratch/debs" -name '*.deb' -exec dpkg-deb --extract {} "$scratch/unpacked" \;
    local status=0
    SANDBOX=$scratch unshare --mount --net --uts --ipc --pid --kill-child --mount-proc bash "$0" || status=$?
    [[ -z ${CGROUP:-} ]] || find "$CGROUP" -depth -type d -delete
    return $status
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
