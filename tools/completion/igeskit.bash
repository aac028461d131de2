# Bash completion for the commands of igeskit. The options come from each command's --help.
# shellcheck shell=bash

# The words that may follow an option, given as "COMMAND OPTION".
_igeskit_choices() {
    case $1 in
    *" --unit") echo mm cm m in ft ;;
    *" --encoding") echo shift_jis gbk ;;
    "iges"[emw]*" --ends") echo flat caps swept ;;
    *" -t" | *" --type") echo point curve surface face solid ;;
    "igesq -f" | "igesq --format") echo table csv json yaml ;;
    "igeseval -f" | "igeseval --format") echo table csv json yaml npy ply svg ;;
    "igeseval --with") echo normal tangents curvature forms frame ;;
    "igesmesh -f" | "igesmesh --format") echo stl obj ply glb png svg ;;
    "igesmesh --shade") echo color body gaussian mean zebra ;;
    "igeswrite -f" | "igeswrite --format") echo iges step ;;
    "igesmesh --each") echo body name ;;
    "igesmesh --up") echo y z ;;
    "igesmesh --view") echo iso front back left right top bottom ;;
    esac
}

# The long options in the first column of a command's --help.
_igeskit_options() {
    "$1" --help 2>/dev/null | sed -nE 's/^ {1,8}(-[[:alnum:]], )?(--[[:alnum:]-]+).*/\2/p'
}

# Where nothing is offered here, Bash offers the names of files.
_igeskit() {
    local command=${1/#\~/$HOME} word=$2 option=$3 words
    # Bash splits --option=value into three words.
    [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=

    if [[ $word == -* ]]; then
        words=$(_igeskit_options "$command")
    else
        words=$(_igeskit_choices "${command##*/} $option")
    fi

    # In a list such as normal,curvature only the last item is completed.
    local last=${word##*,}
    mapfile -t COMPREPLY < <(compgen -P "${word%"$last"}" -W "$words" -- "$last")
}

complete -o default -o bashdefault -F _igeskit igesq igeseval igescheck igesmesh igeswrite
