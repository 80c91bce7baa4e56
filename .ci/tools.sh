# Finds or installs what the tests need: MiniZinc, GNU parallel and VeriPB. Source it from the root of the project.

find_minizinc() {
    for candidate in minizinc /usr/local/bin/minizinc /opt/homebrew/bin/minizinc /snap/bin/minizinc \
        /Applications/MiniZincIDE.app/Contents/Resources/minizinc "/c/Program Files/MiniZinc/minizinc.exe"; do
        command -v "$candidate" && return
    done
    return 1
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

install_package() {
    command -v apt-get >/dev/null || return 1
    echo "The tests need the package '$1': installing it with apt." >&2
    as_root apt-get update &&
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "$1"
}

if [ -z "${MINIZINC:-}" ] && ! find_minizinc >/dev/null && ! install_package minizinc; then
    cat >&2 <<'END'
The tests need MiniZinc 2.6.4 or later, and it could not be installed. Use one of
    sudo apt install minizinc
    brew install minizinc
    https://www.minizinc.org/downloads/
and run this again. If it is not on PATH, set MINIZINC to the path of the executable.
END
    exit 1
fi

if ! parallel --version 2>/dev/null | grep -q GNU && ! install_package parallel; then
    echo "The tests need GNU parallel. Install the package 'parallel' with apt or brew, and run this again." >&2
    exit 1
fi

PATH=$PATH:$PWD/target/tools/bin
if ! command -v veripb >/dev/null; then
    echo "The tests need the proof checker VeriPB: installing it in target/tools." >&2
    # It checks only small proofs here, and optimising it would take longer than it saves.
    CARGO_PROFILE_DEV_OPT_LEVEL=0 cargo install --quiet --debug --locked --root target/tools veripb --version 3.0.2
fi
