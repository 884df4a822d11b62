# shellcheck shell=bash
# Sourced by the other scripts: installs packages with apt. Without apt, it fails and the caller says why.

has() { command -v "$1" >/dev/null; }

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif has sudo; then
        sudo "$@"
    else
        echo "Installing packages needs root or sudo." >&2
        return 1
    fi
}

updated=
update_lists() { [ -n "$updated" ] || as_root apt-get update -qq || return; updated=1; }

# install_packages PACKAGE...: installs those that are missing, and says which they are.
install_packages() {
    has apt-get || return
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}" >&2
    update_lists || return
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}
