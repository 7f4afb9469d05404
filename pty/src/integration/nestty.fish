# Marks prompts and commands (OSC 133) and reports the directory (OSC 7). fish reads this file after
# the user's configuration. The marks that fish 4 sends itself do not tell one shell from another.

set -g __nestty_id aid=nestty-fish-$fish_pid

function __nestty_start --on-event fish_preexec
    printf '\e]133;C;%s;cmdline_url=%s\a' $__nestty_id (string escape --style=url -- $argv[1])
end

function __nestty_end --on-event fish_postexec
    printf '\e]133;D;%s;%s\a' $status $__nestty_id
end

function __nestty_prompt --on-event fish_prompt --on-event fish_posterror
    printf '\e]7;file://%s\a\e]133;A;%s\a' (string escape --style=url -- $PWD) $__nestty_id
end

# fish drops tabs from a paste, so they come as %09. It has no prompt for the rest of a command, so
# this gives the mark of one.
function __nestty_check_line
    set -l line (commandline | string replace -a %09 \t | string replace -a %25 % | string collect)
    commandline --replace -- "$line"
    commandline --is-valid 2>/dev/null
    if test $status = 2; or string match -qr '(^|\n)[^#\n]*(?<!\\\\)(\\\\\\\\)*\\\\\z' -- "$line"
        printf '\e]133;P;k=s;%s\a' $__nestty_id
    end
end

function __nestty_cut_line
    set -l line (commandline | string collect)
    test -n "$line"; and commandline -f end-of-buffer begin-selection beginning-of-buffer kill-selection end-selection
    if test $fish_bind_mode != default -o "$fish_key_bindings" != fish_default_key_bindings
        bind --list-modes | string match -q insert; and set fish_bind_mode insert
    end
    # The terminal waits for some output before it sends the command.
    printf '\e[m'
end

function __nestty_install
    # Ctrl+Alt+F12 makes room for a command, by cutting what has been typed. F11 checks one.
    set -l keys ctrl-alt-f12 ctrl-alt-f11
    string match -q '3.*' $version; and set keys \e\[24\;7~ \e\[23\;7~
    for mode in default insert visual replace
        bind -M $mode $keys[1] __nestty_cut_line
        bind -M $mode $keys[2] __nestty_check_line
    end

    # Handlers run in the order of their definition, and what the user's print is not output.
    for handler in (functions --handlers | string replace -rf '^fish_postexec ' '')
        test $handler != __nestty_end; and functions $handler | source
    end
end

__nestty_install
functions -e __nestty_install
