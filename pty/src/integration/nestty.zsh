# Marks prompts and commands (OSC 133) and reports the directory (OSC 7). zsh reads this file as
# $ZDOTDIR/.zshenv. It puts ZDOTDIR back, so zsh goes on with the user's own start-up files.

if [[ -n ${NESTTY_ZDOTDIR+set} ]]; then
    ZDOTDIR=$NESTTY_ZDOTDIR
    builtin unset NESTTY_ZDOTDIR
else
    builtin unset ZDOTDIR
fi

builtin typeset -g __nestty_id=aid=nestty-zsh-$$
builtin typeset -g __nestty_more=$'%{\e]133;P;k=s;'$__nestty_id$'\a%}'
builtin typeset -g __nestty_early_end=$'%{\e]133;D;%?;'$__nestty_id$'\a%}'
builtin typeset -g __nestty_default_eol_mark='%B%S%#%s%b'

# The user may have sent the shell's own output to a file.
__nestty_send() {
    builtin print -rn -- $'\e]'"$1"$'\a' >|"$TTY"
}

# The first of the precmd functions.
__nestty_end() {
    local code=$?
    __nestty_send "133;D;$code;$__nestty_id"
    # zsh would keep the raw mode of a program that a signal has ended. SIGINT and SIGPIPE are no crash.
    if (( code > 130 && code < 144 && code != 141 )); then
        command stty isig iexten icrnl opost onlcr <"$TTY" 2>/dev/null || builtin true
    fi
}

# The last of the precmd functions.
__nestty_prompt() {
    local more
    [[ -o prompt_percent ]] && more=$__nestty_more
    builtin emulate -L zsh
    local scheduled=${zsh_scheduled_events[(I)*:__nestty_revive]}
    (( scheduled )) && builtin sched -$scheduled
    precmd_functions=(__nestty_end ${precmd_functions:#__nestty_*} __nestty_prompt)
    preexec_functions=(${preexec_functions:#__nestty_*} __nestty_start)
    __nestty_unmark
    PS2=$more$PS2
    __nestty_send "7;file://${${PWD//\%/%25}//[[:cntrl:]]}"
    __nestty_send "133;A;$__nestty_id"
}

# The last of the preexec functions.
__nestty_start() {
    builtin emulate -L zsh
    __nestty_unmark
    # zsh prints its mark for an unfinished line before it calls any precmd function.
    if [[ -n ${PROMPT_EOL_MARK-default} ]] || (( $+functions[precmd] )); then
        builtin typeset -g +x \
            PROMPT_EOL_MARK=$__nestty_early_end${PROMPT_EOL_MARK-$__nestty_default_eol_mark}
    fi
    builtin sched +0 __nestty_revive
    local line=${${${${${1:-$3}//\%/%25}//;/%3B}//$'\n'/%0A}//$'\t'/%09}
    __nestty_send "133;C;$__nestty_id;cmdline_url=${line//[[:cntrl:]]}"
}

# Stands in for our precmd functions if the command has replaced their list. Otherwise
# __nestty_prompt cancels it, since what is scheduled changes $_ and $pipestatus.
__nestty_revive() {
    local code=$?
    __nestty_send "133;D;$code;$__nestty_id"
    __nestty_prompt
    return $code
}

__nestty_unmark() {
    PS2=${PS2//$__nestty_more}
    if [[ ${PROMPT_EOL_MARK-} == $__nestty_early_end$__nestty_default_eol_mark ]]; then
        builtin unset PROMPT_EOL_MARK
    elif (( $+PROMPT_EOL_MARK )); then
        PROMPT_EOL_MARK=${PROMPT_EOL_MARK//$__nestty_early_end}
    fi
}

__nestty_cut_line() {
    builtin zle .kill-buffer
    builtin zle -K main
}

__nestty_install() {
    local code=$? keymap
    __nestty_prompt
    builtin emulate -L zsh
    # Ctrl+Alt+F12 makes room for a command, by cutting what has been typed.
    builtin zle -N __nestty_cut_line
    for keymap in emacs viins vicmd; do
        builtin bindkey -M $keymap $'\e[24;7~' __nestty_cut_line
    done
    return $code
}

# The hooks go in once the start-up files have been read, since those may replace the lists.
# What is scheduled runs just before the prompt is drawn.
if [[ -o interactive ]]; then
    builtin zmodload zsh/sched && builtin sched +0 __nestty_install
fi

if [[ -r ${ZDOTDIR-$HOME}/.zshenv ]]; then
    builtin source -- "${ZDOTDIR-$HOME}/.zshenv"
fi
