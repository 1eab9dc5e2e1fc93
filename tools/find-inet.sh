#!/bin/sh
# Prints where OMNeT++ and INET are, as two lines: OMNETPP_ROOT=... and INET_ROOT=...
# With --versions, two more lines follow: OMNETPP_VERSION=6.1 and INET_VERSION=4.5.4, for example.
# It looks in those variables, on the PATH, beside the checkout, and in ~/.config/dymokit/paths,
# which holds the same two lines. If one is missing or too old it says so, and exits with 1.
set -u
checkout=$(cd "$(dirname "$0")/.." && pwd)
config=${XDG_CONFIG_HOME:-${HOME:-}/.config}/dymokit/paths

# defined FILE NAME: the value of a hexadecimal #define, or 0.
defined() {
    value=$(sed -n "s/^#define $2  *\(0x[0-9a-fA-F]*\).*/\1/p" "$1" | head -n 1)
    echo $((${value:-0}))
}

# 0x0405 as 4.5.
dotted() {
    echo "$(($1 / 256)).$(($1 % 256))"
}

known=$checkout/cpp/inet/InetVersion.h
oldest_omnetpp=$(defined "$known" DYMOKIT_OLDEST_OMNETPP)
oldest_inet=$(defined "$known" DYMOKIT_OLDEST_INET)
newest_inet=$(defined "$known" DYMOKIT_NEWEST_INET)
supported="dymokit supports OMNeT++ $(dotted "$oldest_omnetpp") or later with INET $(dotted "$oldest_inet") to $(dotted "$newest_inet")"

fail() {
    echo "$1" >&2
    exit 1
}

configured() {
    [ -f "$config" ] && tr -d '\r' <"$config" | sed -n "s/^[^#A-Z]*$1[[:space:]]*=[[:space:]]*//p" | tail -n 1 | sed "s|^~|${HOME:-}|"
}

# The folder above the one that holds a command.
above() {
    found=$(command -v "$1") && dirname "$(dirname "$found")"
}

# first NAME MARK NAMED FOLDER...: NAMED if it is set, or else the first folder that holds the file MARK.
first() {
    name=$1 mark=$2 named=$3
    shift 3
    if [ -n "$named" ]; then
        [ -f "$named/$mark" ] || fail "$name is $named, which has no $mark"
        set -- "$named"
    fi
    for folder; do
        if [ -n "$folder" ] && [ -f "$folder/$mark" ]; then
            cd "$folder" && pwd
            return
        fi
    done
    fail "$name was not found: set that variable, or write the line $name=FOLDER into $config. $supported."
}

omnetpp=$(first OMNETPP_ROOT include/omnetpp.h "${OMNETPP_ROOT:-}" "$(above opp_makemake)" \
    "$checkout"/../omnetpp* "$checkout/../.." "$(configured OMNETPP_ROOT)") || exit 1
inet=$(first INET_ROOT src/inet/common/INETDefs.h "${INET_ROOT:-}" "$(above inet)" \
    "$checkout"/../inet4.5* "$checkout"/../inet-4.5* "$checkout"/../inet* "$(configured INET_ROOT)") || exit 1

omnetpp_version=$(tr -d '\r' <"$omnetpp/Version" | sed 's/^[a-z]*-//')
major=${omnetpp_version%%[!0-9]*} minor=${omnetpp_version#*.}
minor=${minor%%[!0-9]*}
[ $((${major:-0} * 256 + ${minor:-0})) -ge "$oldest_omnetpp" ] || fail "$omnetpp is OMNeT++ $omnetpp_version. $supported."
defs=$inet/src/inet/common/INETDefs.h
inet_number=$(defined "$defs" INET_VERSION)
inet_version=$(dotted "$inet_number").$(defined "$defs" INET_PATCH_LEVEL)
[ "$inet_number" -gt 0 ] || inet_version="of an unknown version"
[ "$inet_number" -ge "$oldest_inet" ] || fail "$inet is INET $inet_version. $supported."
[ "$inet_number" -le "$newest_inet" ] ||
    echo "dymokit: warning: $inet is INET $inet_version, which is untested. $supported." >&2
[ -x "$omnetpp/bin/opp_makemake" ] || fail "OMNeT++ in $omnetpp is not built: run ./configure and make there."
ls "$inet"/src/libINET* >/dev/null 2>&1 || fail "INET in $inet is not built: run make makefiles and make there."

echo "OMNETPP_ROOT=$omnetpp"
echo "INET_ROOT=$inet"
if [ "${1:-}" = --versions ]; then
    echo "OMNETPP_VERSION=$omnetpp_version"
    echo "INET_VERSION=$inet_version"
fi
