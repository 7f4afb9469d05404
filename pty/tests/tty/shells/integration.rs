use std::fs;

use nestty_pty::{Command, Tty};

use super::{Home, Shell, in_each_shell, pick};
use crate::common::{PATIENCE, eventually};

in_each_shell![
    the_shell_and_its_children_are_as_without_it,
    it_holds_under_the_users_hooks_and_marks,
    a_command_or_a_script_starts_without_it,
];

/// What `line` writes to a file, with shell integration and without.
fn with_and_without(home: &Home, command: Command, line: &str) -> [String; 2] {
    [true, false].map(|integrate| {
        let tty = Tty::spawn(command.clone().shell_integration(integrate), 60, 12).unwrap();
        tty.wait_for_text("$ ", PATIENCE).unwrap();
        tty.submit(&format!("{line}; mv seen done")).unwrap();
        let done = home.0.0.join("done");
        eventually("the file was written", || done.exists());
        assert!(!integrate || tty.commands().len() == 1);
        tty.kill().unwrap();
        tty.wait();
        let seen = fs::read_to_string(&done).unwrap();
        fs::remove_file(done).unwrap();
        seen
    })
}

fn the_shell_and_its_children_are_as_without_it(name: &str) {
    let bourne = "export PS1; trap : USR1; set -u; files+=rc";
    let home = Home::new(name, pick(name, [bourne, bourne, "set files rc"]));
    home.write(".bash_profile", "files=profile; . ~/.bashrc");
    home.write(".zshenv", "files=env");
    home.write(".zprofile", "files+=profile");
    home.write("other/.zshrc", "PS1='$ ' files=other");
    let state = [
        "{ env | sort; shopt; set -o; trap; echo $- $0 $files $HISTFILE $HISTSIZE; } >seen",
        "{ env | sort; setopt; trap; echo $- $0 $files ${ZDOTDIR-none} ${HISTFILE-} $PS1 $PS2; } >seen",
        "begin; env | sort; echo $files; functions fish_prompt; end >seen",
    ];
    let plain = home.command(name);
    let other = plain.clone().env("ENV", "mine").env("ZDOTDIR", home.0.0.join("other"));
    for command in [plain.clone(), plain.arg("-l"), other.clone(), other.arg("-l")] {
        let [with, without] = with_and_without(&home, command, pick(name, state));
        assert_eq!(with, without);
    }
}

fn it_holds_under_the_users_hooks_and_marks(name: &str) {
    let bash = [
        r#"theme() { PS1="[$?] " PS2=more PS0=; echo line; }; PROMPT_COMMAND=theme"#,
        r#"theme() { PS1="[$?] "; }; PROMPT_COMMAND=(theme 'echo line')"#,
        r#"PS1='[$?] '; trap 'last=$BASH_COMMAND' DEBUG; PS0='starts\n'; set -u"#,
        r"PS1='\[\e]133;D;0\a\e]133;A\a\][$?] \[\e]133;B\a\]' PS0='\e]133;C\a'",
        r#"export PS1='[$?] ' PROMPT_COMMAND='printf "\e]133;D;0\a\e]133;A\a"'"#,
    ];
    let zsh = [
        r#"theme() { PS1="[$?] " PS2=more; echo line; }; precmd_functions=(theme)"#,
        "PS1='[%?] '; precmd() { echo line; }; preexec() { echo starts; }; PROMPT_EOL_MARK=end",
        "PS1='[%?] '; unsetopt prompt_cr; TRAPDEBUG() { last=$ZSH_DEBUG_CMD; }; setopt no_unset",
        r"PS1=$'%{\e]133;A\a%}[%?] %{\e]133;B\a%}'; preexec() { printf '\e]133;C\a'; }
          precmd() { printf 'line\n\e]133;D;0\a'; }; export PROMPT_EOL_MARK=",
    ];
    let fish = [r"function fish_prompt; printf '\e]133;A\a[%s] \e]133;B\a' $status; end
        function before --on-event fish_preexec; printf '\e]133;C\astarts\n'; end
        function after --on-event fish_postexec; printf 'line\n\e]133;D;0\a'; end"];
    for script in pick(name, [&bash[..], &zsh, &fish]) {
        let shell = Shell::start(name, script);
        for _ in 0..2 {
            shell.expect("printf out; sh -c 'exit 3'", "out", 3);
            shell.wait_for_text("[3] ", PATIENCE).unwrap();
            shell.expect("env | grep -c '133;[A-D];aid\\|_nestty\\|^NESTTY'", "0", 1);
            assert_eq!(shell.error("echo 'open"), nestty_pty::RunErrorKind::Incomplete);
            shell.expect("clear", "", 0);
        }
        assert_eq!(shell.commands().len(), 6, "{script}");
    }
}

fn a_command_or_a_script_starts_without_it(name: &str) {
    let home = Home::new(name, "");
    let tty = Tty::spawn(home.command(name).args(["-c", "env"]), 200, 50).unwrap();
    assert!(tty.wait().success());
    assert!(!tty.screen_text().contains("nestty-shell") && tty.commands().is_empty());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_debug_trap_and_a_prompt_command_see_only_the_users_commands() {
    let script = r#"theme() { seen+="($? ${PIPESTATUS[*]}) "; PS1='$ '; }; PROMPT_COMMAND=theme
        trap 'seen+="$BASH_COMMAND, "' DEBUG"#;
    let shell = Shell::start("bash", script);
    shell.expect("seen=", "", 0);
    shell.expect("true | false", "", 1);
    let seen = "theme, (0 0) true, false, theme, (1 0 1) echo $seen,";
    shell.expect("echo $seen", seen, 0);
    shell.wait_for_text("\n$ ", PATIENCE).unwrap();
    shell.submit("echo 'a;%41'").unwrap();
    eventually("it ran", || shell.commands().len() == 4);
    assert_eq!(shell.commands()[3].line.as_deref(), Some("echo 'a;%41'"));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn bashs_hooks_come_back_when_the_start_up_file_is_read_again() {
    let shell = Shell::start("bash", "PROMPT_COMMAND='echo $((count += 1))' PS0= PS2='> '");
    shell.output("source ~/.bashrc");
    shell.expect("echo $count; false", "2", 1);
    shell.expect(
        "history | cut -c8-",
        "source ~/.bashrc\necho $count; false\nhistory | cut -c8-",
        0,
    );
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn bashs_options_choose_the_start_up_files() {
    for (args, files) in [
        (&["--norc"][..], ""),
        (&["--noprofile", "-l"], ""),
        (&["--rcfile", "other", "-i"], "other"),
        (&["--login"], "profile"),
    ] {
        let home = Home::new("bash", "files=rc");
        home.write("other", "files=other");
        home.write(".profile", "files=profile");
        Shell::spawn(home.command("bash").args(args), home).expect("echo $files", files, 0);
    }
}
