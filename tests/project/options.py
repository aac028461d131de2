"""Bash completion and the manual page of each command agree with its --help.

Usage: options.py COMMAND...
"""
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from sources import ROOT, conclude

COMPLETION = ROOT / "tools" / "completion" / "igeskit.bash"
LONG_OPTION = re.compile(r"(?<![\w-])--[a-z][a-z-]*")

# Calls the function that is registered for the command, as Bash does on a Tab.
PRESS_TAB = r"""
source "$0"
[[ $(complete -p "${1##*/}") =~ -F\ ([a-z_]+) ]]
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
"${BASH_REMATCH[1]}" "$1" "${@: -1}" "${@: -2:1}"
echo "${COMPREPLY[@]}"
"""

# A command, the words typed after it, and all that is then offered.
SAMPLES = [
    ("igesq", ["--summ"], {"--summary"}),
    ("igesq", ["-f", "j"], {"json"}),
    ("igesq", ["part"], set()),
    ("igeseval", ["--with", "normal,cu"], {"normal,curvature"}),
    ("igesmesh", ["--shade", "=", "z"], {"zebra"}),
]


def offered(command: str, *words: str) -> set[str]:
    run = subprocess.run(["bash", "-c", PRESS_TAB, COMPLETION, command, *words],
                         check=True, stdout=subprocess.PIPE, text=True)
    return set(run.stdout.split())


def faults(command: str) -> Iterator[str]:
    name = Path(command).name
    usage = subprocess.run([command, "--help"], check=True, capture_output=True, text=True).stdout
    # Leave out where it shows the options of other commands.
    own = usage.partition("\n\n")[2].partition("\nExamples")[0]
    options = set(LONG_OPTION.findall(re.sub(r"iges[a-z]+(\s+--\S+)+", "", own)))
    manual = (ROOT / "docs" / "man" / f"{name}.1.scd").read_text(encoding="utf-8")

    for option in sorted((options | {"--help", "--version"}) ^ offered(command, "--")):
        yield f"{name}: {option} is in only one of --help and the completion"
    for option in sorted(options - set(LONG_OPTION.findall(manual.replace("\\", "")))):
        yield f"{name}: the manual page lacks {option}"
    for option in sorted(options):
        for choice in sorted(offered(command, option, "") - set(re.findall(r"\w+", usage))):
            yield f"{name}: the completion offers {option} {choice}, but --help does not"
    for owner, words, expected in SAMPLES:
        if owner == name and (found := offered(command, *words)) != expected:
            yield f"{name} {' '.join(words)}: offers {found}, expected {expected}"


if __name__ == "__main__":
    conclude(fault for command in sys.argv[1:] for fault in faults(command))
