# Sourced by `race` and `check`, which set $benchmarks to this folder.

# Installs a requirements file into .venv, unless the same pins are already there.
install_requirements() {
    venv=$benchmarks/.venv
    stamp=$venv/$1.installed
    pins=$(cat "$benchmarks"/requirements*.txt)
    if [ -x "$venv/bin/python" ] && [ -f "$stamp" ] && [ "$(cat "$stamp")" = "$pins" ]; then
        return
    fi
    echo "Installing $1 into $venv" >&2
    "${PYTHON:-python3}" -c 'import sys; sys.version_info >= (3, 11) or sys.exit(
        "Python 3.11 or later is needed; name it in the PYTHON variable.")'
    "${PYTHON:-python3}" -m venv "$venv"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$benchmarks/$1" >&2
    printf '%s\n' "$pins" >"$stamp"
}
