# Sourced by the other scripts. `use_environment EXTRA...` makes or updates the virtual environment
# and puts it first on the PATH. RECOVERY_VENV says where it lives, and PYTHON which Python makes it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=${RECOVERY_VENV:-$root/.venv}

find_python() {
    local candidate
    for candidate in ${PYTHON:+"$PYTHON"} python3 python python3.{14,13,12,11}; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
        [ -z "${PYTHON:-}" ] || break
    done
    echo "error: recovery needs Python 3.11 or later; install it, or set PYTHON to its path" >&2
    return 2
}

use_environment() {
    local extra python wanted missing=""
    # The install points into this folder, so a moved or copied clone needs its own.
    wanted="$root $(cksum <"$root/pyproject.toml")"
    for extra in core "$@"; do
        [ "$(cat "$venv/installed-$extra" 2>/dev/null)" = "$wanted" ] || missing=yes
    done
    if [ -n "$missing" ] || [ ! -x "$venv/bin/python" ]; then
        echo "Setting up $venv. This takes a minute or two, once." >&2
        if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
            python=$(find_python) || return
            "$python" -m venv "$venv" >&2 || return
        fi
        extra=$(IFS=,; echo "$*")
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
            --editable "$root${extra:+[$extra]}" </dev/null >&2 || return
        for extra in core "$@"; do
            echo "$wanted" >"$venv/installed-$extra"
        done
    fi
    PATH="$venv/bin:$PATH"
}
