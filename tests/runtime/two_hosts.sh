#!/bin/sh
# Run a command as two MPI ranks, on the hosts "north" and "south", which a virtual cable joins.
# Each has its own network, /var/tmp and /dev/shm, and has $HOSTS/NAME as its /tmp. The folders in
# $SHARED, one a line, stay visible to both, as an installation does on a cluster.
#
# Start this in new network, mount and process namespaces, so that all it makes ends with it.
set -eu

case $1 in
start)  # MPIEXEC COMMAND...
    [ $$ = 1 ] || { echo "This needs namespaces of its own." >&2; exit 1; }
    mount -t tmpfs none /run
    ip netns add south
    ip link add cable type veth peer name cable netns south
    ip address add 192.0.2.1/24 dev cable
    ip -n south address add 192.0.2.2/24 dev cable
    for device in lo cable; do
        ip link set "$device" up
        ip -n south link set "$device" up
    done
    printf '127.0.0.1 localhost\n192.0.2.1 north\n192.0.2.2 south\n' >/run/hosts
    printf '#!/bin/sh\nexec sh "$TWO_HOSTS" login "$@"\n' >/run/rsh
    chmod +x /run/rsh
    export TWO_HOSTS="$0"
    mpiexec=$2
    shift 2
    "$mpiexec" -launcher rsh -launcher-exec /run/rsh -localhost 192.0.2.1 -hosts north,south \
        -wdir /tmp -n 2 "$@"
    ;;
login)  # HOST WORDS..., as for rsh
    network=
    [ "$2" = north ] || network=--net=/run/netns/$2
    shift
    exec nsenter $network unshare --mount --uts --ipc sh "$0" boot "$@"
    ;;
boot)
    host=$2
    shift 2
    hostname "$host"
    mount --bind /run/hosts /etc/hosts
    mount -t sysfs none /sys  # to list this host's network devices
    mount -t tmpfs none /dev/shm
    mkdir -p "$HOSTS/$host"
    echo "$SHARED" | while read -r folder; do
        case $folder in /tmp/*)
            mkdir -p "$HOSTS/$host/${folder#/tmp/}"
            mount --bind "$folder" "$HOSTS/$host/${folder#/tmp/}"
        esac
    done
    mount --rbind "$HOSTS/$host" /tmp
    mount -t tmpfs none /var/tmp
    exec sh -c "$*"
    ;;
esac
