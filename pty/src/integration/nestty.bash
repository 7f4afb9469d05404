# Marks prompts and commands (OSC 133) and reports the directory (OSC 7). bash reads this file in
# place of the user's start-up files, so it reads those itself.
#
# The hooks run in subshells. A DEBUG trap does not see those, and they leave $?, $_ and PIPESTATUS
# to the user's own hooks. Only __nestty_repair runs in the shell itself, and only after something
# has replaced a hook or a mark.

__nestty_version=$((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1]))
__nestty_id=aid=nestty-bash-$$
((__nestty_version >= 501)) || __nestty_id=aid=nestty-oldbash-$$

# These enclose the user's first prompt command, so that what it prints is not taken for output.
# A redirection is expanded before the commands that it belongs to, and is no command itself.
__nestty_open=$'{ # nestty\n'
__nestty_close=$'\n} <&0$({ __nestty_end >&3; } 3>&2 2>/dev/null)'
# This comes after them all.
__nestty_last='{ (__nestty_prompt >&3) || __nestty_repair; } 3>&2 2>/dev/null'
__nestty_last+=' <&$((__nestty_history[0] = HISTCMD, 0))'

__nestty_input=$'\1\e]133;B;'$__nestty_id$'\a\2'
__nestty_more='\[\e]133;P;k=s;'$__nestty_id'\a\]'
__nestty_more_input='\[\e]133;B;'$__nestty_id'\a\]'
__nestty_output='\e]133;C;'$__nestty_id'\a'
# This also puts the last hook back after an `unset PROMPT_COMMAND`, and reports the command line
# if PS1 has no mark to tell where that starts.
__nestty_output_expanded='${__nestty_empty[${PROMPT_COMMAND[9999]:=$__nestty_last}]-}'
__nestty_output_expanded+='\e]133;C;'$__nestty_id
__nestty_output_expanded+='${__nestty_empty[x${PS1: -2}]-$({ __nestty_line; } 2>/dev/null)}\a'
declare -A __nestty_empty=([$'x\a\2']=) 2>/dev/null

__nestty_end() {
    local status=$?
    builtin printf '\e]133;D;%s;%s\a' "$status" "$__nestty_id"
    return "$status"
}

# Fails if a repair is needed.
__nestty_prompt() {
    local status=$? path=${PWD//%/%25}
    # Before bash 5.1 all prompt commands are one string, and $? is that of the one before.
    ((__nestty_version >= 501)) && builtin printf '\e]133;D;%s;%s\a' "$status" "$__nestty_id"
    builtin printf '\e]7;file://%s\a\e]133;A;%s\a' "${path//[[:cntrl:]]/}" "$__nestty_id"

    local before="${PROMPT_COMMAND[*]-} ${precmd_functions[*]-} ${PS0-} ${PS2-}" ps1=${PS1-}
    __nestty_repair
    [[ $before == "${PROMPT_COMMAND[*]-} ${precmd_functions[*]-} ${PS0-} ${PS2-}" ]] || return
    # A theme may rewrite PS1 each time. It goes without its mark if a DEBUG trap would see the repair.
    [[ $ps1 == "${PS1-}" ]] || [[ $ps1 != *"$__nestty_input"* && $(trap -p DEBUG) ]]
}
declare -ft __nestty_prompt # so that it can see the DEBUG trap

__nestty_line() {
    # A line that the history has left out is not reported.
    ((HISTCMD > __nestty_history[0])) || return
    local line
    line=$(HISTTIMEFORMAT= builtin history 1)
    line=${line#*[0-9][ *] } line=${line//%/%25} line=${line//;/%3B}
    line=${line//$'\n'/%0A} line=${line//$'\t'/%09}
    builtin printf ';cmdline_url=%s' "${line//[[:cntrl:]]/}"
}

# Puts each hook and mark in its place. Where that is so already, it changes nothing.
__nestty_repair() {
    local - output=$__nestty_output
    set +aeu
    __nestty_repair_hooks
    PS1=${PS1//"$__nestty_input"}
    [[ ${PS1@a} == *x* ]] || PS1+=$__nestty_input
    ((__nestty_version >= 501)) && builtin shopt -q promptvars && output=$__nestty_output_expanded
    PS0=${PS0//"$__nestty_output_expanded"} PS0=${PS0//"$__nestty_output"}$output
    PS2=${PS2//"$__nestty_more"} PS2=$__nestty_more${PS2//"$__nestty_more_input"}$__nestty_more_input
    builtin export -n PROMPT_COMMAND PS0 PS2
}

__nestty_repair_hooks() {
    local hook hooks=()
    if [[ $bash_preexec_imported$__bp_imported ]]; then
        # bash-preexec has to be first and last itself, and has a list for the likes of us.
        for hook in "${precmd_functions[@]}"; do
            [[ $hook == __nestty_end ]] || hooks+=("$hook")
        done
        precmd_functions=(__nestty_end "${hooks[@]}")
        [[ ${PROMPT_COMMAND[*]} == *"$__nestty_last"* ]] || __nestty_add_last_hook
        return
    fi
    for hook in "${PROMPT_COMMAND[@]}"; do
        hook=${hook//$'\n'"$__nestty_last"} hook=${hook//"$__nestty_last"}
        hook=${hook//"$__nestty_open"} hook=${hook//"$__nestty_close"}
        [[ $hook == *[![:space:]]* ]] && hooks+=("$hook")
    done
    if ((__nestty_version < 501)); then
        PROMPT_COMMAND=$__nestty_open${hooks[0]:-:}$__nestty_close
    else
        # The braces need a command between them, and a comment is none.
        [[ ${hooks[0]} == [!#]* ]] && hooks[0]=$__nestty_open${hooks[0]}$__nestty_close
        PROMPT_COMMAND=("${hooks[@]}")
    fi
    __nestty_add_last_hook
}

__nestty_add_last_hook() {
    if ((__nestty_version >= 501)); then
        PROMPT_COMMAND[9999]=$__nestty_last
    else
        PROMPT_COMMAND+=$'\n'$__nestty_last
    fi
}

__nestty_install() {
    local status=$? keymap
    ((__nestty_version >= 404)) || return "$status"
    __nestty_repair
    # Ctrl+Alt+F12 makes room for a command, by cutting what has been typed.
    for keymap in emacs vi-insert; do
        builtin bind -m "$keymap" '"\e[24;7~": kill-whole-line'
    done
    builtin bind -m vi-command '"\e[24;7~": "i\e[24;7~"'
    return "$status"
}

# A login shell takes no --rcfile. It is started with --posix instead, and this file as ENV.
if [[ ${NESTTY_BASH_POSIX+set} ]]; then
    set +o posix
    shopt -u inherit_errexit 2>/dev/null
    [[ $HISTFILE == ~/.sh_history ]] && HISTFILE=~/.bash_history
    [[ $MAILCHECK == 600 ]] && MAILCHECK=60
    if [[ ${NESTTY_ENV+set} ]]; then ENV=$NESTTY_ENV; else unset ENV; fi
fi
__nestty_files=$NESTTY_BASH_FILES __nestty_file=${NESTTY_BASH_RCFILE-~/.bashrc}
unset NESTTY_BASH_POSIX NESTTY_BASH_FILES NESTTY_BASH_RCFILE NESTTY_ENV

# The files are read outside any function, where their `declare` would make local variables. The
# braces are parsed as a whole, before the files can define an alias.
{
    if [[ $__nestty_files == profile ]]; then
        [[ -r /etc/profile ]] && builtin source /etc/profile
        for __nestty_file in ~/.bash_profile ~/.bash_login ~/.profile; do
            [[ -r $__nestty_file ]] && break
        done
    fi
    if [[ $__nestty_files != none && -r $__nestty_file ]]; then
        builtin source "$__nestty_file"
    fi
    __nestty_install 2>/dev/null
}
