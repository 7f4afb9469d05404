//! The child's environment.

use std::ffi::{OsStr, OsString};

use nestty_emulator::{ColorDepth, HostSupport};

use crate::Command;

const CARGO_PROGRESS: &str = "CARGO_TERM_PROGRESS_TERM_INTEGRATION";

/// What the terminal can do. `None` removes a variable that would override the truth.
const ABILITIES: [(&str, Option<&str>); 6] = [
    ("TERM", Some("xterm-256color")),
    ("COLORTERM", Some("truecolor")),
    ("TERM_FEATURES", None),
    ("TERMCAP", None),
    ("COLUMNS", None),
    ("LINES", None),
];

const IDENTITY: [(&str, &str); 2] =
    [("TERM_PROGRAM", "nestty"), ("TERM_PROGRAM_VERSION", env!("CARGO_PKG_VERSION"))];

/// Variables that describe the terminal around the app. A child that saw them would use that
/// terminal's private protocols in ours. A final `*` matches any ending.
const OUTER_TERMINAL: &[&str] = &[
    "ABDUCO_*",
    "ALACRITTY_*",
    "ANSICON*",
    "BYOBU_BACKEND",
    "BYOBU_TERM",
    "BYOBU_TTY",
    "BYOBU_WINDOW_NAME",
    "CMUX_*",
    "COLORFGBG",
    "CONTOUR_PROFILE",
    "CURSOR_TRACE_ID",
    "ConEmu*",
    "DOMTERM",
    "DVTM",
    "DVTM_*",
    "EAT_SHELL_INTEGRATION_DIR",
    "EMACS_VTERM_PATH",
    "EXTRATERM_*",
    "FIG_TERM",
    "GHOSTTY_*",
    "GNOME_TERMINAL_*",
    "GUAKE_TAB_UUID",
    "HERDR_*",
    "INSIDE_EMACS",
    "INSIDE_NAUTILUS_PYTHON",
    "INTELLIJ_TERMINAL_*",
    "ITERM_*",
    "KITTY_*",
    "KONSOLE_*",
    "LC_EXTRATERM_*",
    "LC_TERMINAL*",
    "MINTTY_*",
    "MLTERM",
    "NVIM",
    "NVIM_LISTEN_ADDRESS",
    "OKENA_*",
    "NESTTY_HOST",
    "PTYXIS_*",
    "QTERM_SESSION_ID",
    "Q_TERM",
    "ROXTERM_*",
    "SHPOOL_*",
    "STY",
    "TABBY_*",
    "TERMINAL_EMULATOR",
    "TERMINAL_NAME",
    "TERMINAL_VERSION*",
    "TERMINATOR_*",
    "TERMINOLOGY",
    "TERM_SESSION_ID",
    "TILIX_ID",
    "TMATE",
    "TMATE_PANE",
    "TMUX",
    "TMUX_PANE",
    "VIM_SERVERNAME",
    "VIM_TERMINAL",
    "VSCODE_INJECTION",
    "VSCODE_NONCE",
    "VSCODE_SHELL_*",
    "VSCODE_STABLE",
    "VTE_VERSION",
    "WARP_*",
    "WAVETERM",
    "WAVETERM_*",
    "WEZTERM_*",
    "WINDOW",
    "WINDOWID",
    "WT_PROFILE_ID",
    "WT_SESSION",
    "XTERM_*",
    "ZED_TERM",
    "ZED_WINDOW_ID",
    "ZELLIJ",
    "ZELLIJ_PANE_ID",
    "ZELLIJ_SESSION_NAME",
    "__CFBundleIdentifier",
];

/// These match one of the patterns above, but are the user's own.
const KEPT: [&str; 1] = ["WARP_API_KEY"];

/// Names in the environment are case-insensitive on Windows only.
fn same_name(a: &[u8], b: &[u8]) -> bool {
    a == b || (cfg!(windows) && a.eq_ignore_ascii_case(b))
}

fn describes_outer_terminal(name: &OsStr) -> bool {
    let name = name.as_encoded_bytes();
    OUTER_TERMINAL.iter().any(|pattern| match pattern.strip_suffix('*') {
        Some(prefix) => {
            name.get(..prefix.len()).is_some_and(|start| same_name(start, prefix.as_bytes()))
        }
        None => same_name(name, pattern.as_bytes()),
    })
}

/// `command`, with no promise of colours that `host` lacks.
pub(crate) fn for_host(command: &Command, host: HostSupport) -> Command {
    let mut command = command.clone();
    if host.colors != ColorDepth::TrueColor {
        // It comes first, so that the app's own setting wins.
        command.env.insert(0, ("COLORTERM".into(), None));
    }
    command
}

/// The whole environment of `command`'s child, given the app's.
pub(crate) fn for_child(
    command: &Command,
    inherited: impl Iterator<Item = (OsString, OsString)>,
) -> Vec<(OsString, OsString)> {
    let mut variables = if command.inherit_env { inherited.collect() } else { Vec::new() };
    if !command.keep_outer_identity {
        variables.retain(|(name, _)| {
            KEPT.iter().any(|kept| name == kept) || !describes_outer_terminal(name)
        });
    }
    let user_chose_for_cargo = variables.iter().any(|(name, _)| name == CARGO_PROGRESS);
    let mut set = |name: &OsStr, value: Option<&OsStr>| {
        variables.retain(|(old, _)| !same_name(old.as_encoded_bytes(), name.as_encoded_bytes()));
        variables.extend(value.map(|value| (name.into(), value.into())));
    };

    for (name, value) in ABILITIES {
        set(name.as_ref(), value.map(OsStr::new));
    }
    if !command.keep_outer_identity {
        for (name, value) in IDENTITY {
            set(name.as_ref(), Some(value.as_ref()));
        }
    }
    if command.invite_progress {
        set("TERM_FEATURES".as_ref(), Some("P".as_ref()));
        if !user_chose_for_cargo {
            set(CARGO_PROGRESS.as_ref(), Some("true".as_ref()));
        }
    } else {
        set(CARGO_PROGRESS.as_ref(), None);
    }
    if cfg!(unix)
        && let Some(directory) = &command.directory
    {
        let absolute = directory.is_absolute().then_some(directory.as_os_str());
        set("PWD".as_ref(), absolute);
    }
    for (name, value) in &command.env {
        set(name, value.as_deref());
    }
    variables
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The value of `name` in a child of an app whose environment is `inherited`.
    fn seen(command: &Command, inherited: &[(&str, &str)], name: &str) -> Option<OsString> {
        let inherited = inherited.iter().map(|&(k, v)| (k.into(), v.into()));
        let mut variables = for_child(command, inherited).into_iter();
        variables.find(|(k, _)| k == name).map(|(_, value)| value)
    }

    #[test]
    fn the_outer_terminals_identity_and_size_are_dropped() {
        let command = Command::new("x");
        let names = "COLUMNS LINES TMUX KITTY_PID ConEmuANSI WARP_HONOR_PS1 TABBY_CONFIG_DIRECTORY \
            MLTERM TERMINOLOGY ZED_TERM HERDR_PANE_ID CMUX_SURFACE_ID INSIDE_EMACS NVIM";
        for name in names.split(' ') {
            assert_eq!(seen(&command, &[(name, "1")], name), None, "{name}");
        }
        let ghostty = [("TERM_PROGRAM", "ghostty")];
        assert_eq!(seen(&command, &ghostty, "TERM_PROGRAM").unwrap(), "nestty");
    }

    #[test]
    fn the_outer_identity_can_be_kept_but_not_its_size_or_type() {
        let command = Command::new("x").keep_outer_identity(true);
        let outer = [("TERM_PROGRAM", "tmux"), ("TMUX", "1"), ("LINES", "9"), ("TERM", "tmux")];
        let [program, tmux, lines, term] = outer.map(|(name, _)| seen(&command, &outer, name));
        assert_eq!((program.unwrap(), tmux.unwrap()), ("tmux".into(), "1".into()));
        assert_eq!((lines, term.unwrap()), (None, "xterm-256color".into()));
    }

    #[test]
    fn other_variables_are_inherited_unless_cleared() {
        let command = Command::new("x");
        for name in ["PATH", "TMUX_TMPDIR", "LINES_OF_CODE", "K", "NVIM_APPNAME", "WARP_API_KEY"] {
            let inherited = [(name, "1")];
            assert_eq!(seen(&command, &inherited, name).unwrap(), "1");
            assert_eq!(seen(&command.clone().env_clear(), &inherited, name), None);
        }
    }

    #[test]
    fn the_apps_own_settings_win() {
        let command =
            Command::new("x").envs([("TERM", "vt100"), ("COLUMNS", "7")]).env_remove("COLORTERM");
        assert_eq!(seen(&command, &[], "TERM").unwrap(), "vt100");
        assert_eq!(seen(&command, &[], "COLUMNS").unwrap(), "7");
        assert_eq!(seen(&command, &[], "COLORTERM"), None);
    }

    #[test]
    fn a_user_who_turned_cargos_progress_off_keeps_it_off() {
        let (command, off) = (Command::new("x"), [(CARGO_PROGRESS, "false")]);
        assert_eq!(seen(&command, &[], CARGO_PROGRESS).unwrap(), "true");
        assert_eq!(seen(&command, &off, CARGO_PROGRESS).unwrap(), "false");
    }

    #[test]
    fn an_outer_invitation_is_not_passed_on_when_ours_is_off() {
        let command = Command::new("x").invite_progress(false);
        let outer = [(CARGO_PROGRESS, "true"), ("TERM_FEATURES", "P")];
        assert_eq!(seen(&command, &outer, CARGO_PROGRESS), None);
        assert_eq!(seen(&command, &outer, "TERM_FEATURES"), None);
    }
}
