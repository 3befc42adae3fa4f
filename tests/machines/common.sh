# shellcheck shell=bash
# What the tests on other machines share. They need root, and Debian's mirror.

# shellcheck source=/dev/null
own_suite=$(source /etc/os-release && echo "$VERSION_CODENAME")

# bootstrap FOLDER [PACKAGE...]: a new Debian, from the mirror that this machine uses. It is of this
# machine's release, unless DEBIAN_SUITE names another: bookworm is 12, and trixie is 13.
bootstrap() {
    local folder=$1 mirror include
    shift
    # shellcheck disable=SC2016 # the variable is apt's
    mirror=$(apt-get indextargets --format '$(REPO_URI)' "Release: $own_suite" | head -n 1)
    include=$(IFS=, && echo "$*")
    debootstrap --variant=minbase ${include:+"--include=$include"} "${DEBIAN_SUITE:-$own_suite}" \
        "$folder" ${mirror:+"$mirror"} >"$folder.log" || {
        tail "$folder.log" >&2
        return 1
    }
}

# clone_into FOLDER: puts HEAD at /pulseward in a new Debian, which is then to reach its packages as
# this machine does, and to start no service by itself.
clone_into() {
    git clone --quiet "file://$PWD" "$1/pulseward"
    cp /etc/hosts "$1/etc"
    cp -r /usr/local/share/ca-certificates "$1/usr/local/share"
    printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$1/usr/sbin/policy-rc.d"
    chroot "$1" update-ca-certificates >/dev/null
}

# run_in FOLDER COMMAND...: nothing that the command starts or mounts outlasts it.
run_in() {
    # shellcheck disable=SC2016 # the inner shell expands them
    unshare --mount --pid --fork --kill-child sh -c '
        mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
        exec env -i HOME=/root PATH=/usr/sbin:/usr/bin chroot "$0" "$@"' "$@"
}

# eventually WHAT COMMAND...: waits up to three minutes for the command to succeed.
eventually() {
    local what=$1 deadline=$((SECONDS + 180))
    shift
    until "$@" >/dev/null 2>&1; do
        if [ "$SECONDS" -gt "$deadline" ]; then
            echo "gave up waiting for $what" >&2
            return 1
        fi
        sleep 1
    done
    echo "ok: $what"
}

# Sets $scratch to a new folder, which goes when the script ends.
new_scratch() {
    scratch=$(mktemp -d /var/tmp/pulseward.XXXXXX)
    trap 'rm -rf --one-file-system "$scratch"' EXIT
}
