//! A command, a config and a theme as the protocol's records, and back.

use std::time::Duration;

use nestty_emulator::{ColorDepth, Config, Dialect, HostSupport, Permissions, Rgb, Theme};

use super::{Host, List, Program, Settings, millis};
use crate::Command;
use crate::os_text::{os_bytes, os_string};

impl From<&Command> for Program {
    fn from(command: &Command) -> Self {
        let variable =
            |(name, value): &(_, Option<_>)| (os_bytes(name), value.as_ref().map(os_bytes));
        Self {
            path: os_bytes(command.program()),
            arguments: List(command.args.iter().map(os_bytes).collect()),
            variables: List(command.env.iter().map(variable).collect()),
            inherit_variables: command.inherit_env,
            directory: command.directory.as_ref().map(os_bytes),
            invite_progress: command.invite_progress,
            keep_outer_identity: command.keep_outer_identity,
            keep_jobs: command.keep_jobs,
            grace_period_ms: millis(command.grace_period),
            shell_integration: command.shell_integration,
        }
    }
}

/// It names every field, so that a new one does not compile until a keeper is told of it.
impl From<Program> for Command {
    fn from(program: Program) -> Self {
        let variable = |(name, value): (_, Option<_>)| (os_string(name), value.map(os_string));
        Self {
            program: os_string(program.path),
            args: program.arguments.0.into_iter().map(os_string).collect(),
            env: program.variables.0.into_iter().map(variable).collect(),
            inherit_env: program.inherit_variables,
            directory: program.directory.map(|directory| os_string(directory).into()),
            invite_progress: program.invite_progress,
            keep_outer_identity: program.keep_outer_identity,
            keep_jobs: program.keep_jobs,
            shell_integration: program.shell_integration,
            grace_period: Duration::from_millis(program.grace_period_ms),
        }
    }
}

/// The permissions, from the lowest bit up.
fn permission_bits(permissions: &mut Permissions) -> impl Iterator<Item = (u32, &mut bool)> {
    let switches = [
        &mut permissions.read_clipboard,
        &mut permissions.report_title,
        &mut permissions.checksum,
        &mut permissions.resize,
        &mut permissions.image_files,
        &mut permissions.lock_keyboard,
    ];
    (0..).map(|place| 1 << place).zip(switches)
}

const COLOR_COUNTS: [(ColorDepth, u16); 2] = [(ColorDepth::Ansi16, 16), (ColorDepth::Ansi256, 256)];

fn support_bits(host: &mut HostSupport) -> impl Iterator<Item = (u8, &mut bool)> {
    let HostSupport { underline_styles, underline_color, images, clipboard, .. } = host;
    [1, 2, 4, 8].into_iter().zip([underline_styles, underline_color, images, clipboard])
}

fn pack_support(mut host: HostSupport) -> (u16, u8) {
    let colors = COLOR_COUNTS.iter().find(|it| it.0 == host.colors).map_or(0, |it| it.1);
    (colors, support_bits(&mut host).filter(|(_, on)| **on).map(|(bit, _)| bit).sum())
}

fn unpack_support((colors, bits): (u16, u8)) -> HostSupport {
    let mut host = HostSupport::default();
    host.colors = COLOR_COUNTS.iter().find(|it| it.1 == colors).map_or(host.colors, |it| it.0);
    support_bits(&mut host).for_each(|(bit, on)| *on = bits & bit != 0);
    host
}

impl From<&Config> for Settings {
    fn from(config: &Config) -> Self {
        let mut permissions = config.permissions;
        let granted = permission_bits(&mut permissions).filter(|(_, granted)| **granted);
        Self {
            scrollback: config.scrollback as u64,
            console_dialect: config.dialect == Dialect::WindowsConsole,
            permissions: granted.map(|(bit, _)| bit).sum(),
            grapheme_clusters: config.grapheme_clusters,
            newline_mode: config.newline_mode,
            sync_timeout_ms: millis(config.sync_timeout),
            progress_timeout_ms: config.progress_timeout.map(millis),
            images: config.images,
            conpty: config.conpty,
            host: config.host.map(pack_support),
        }
    }
}

impl Settings {
    /// `config` with these settings in place of its own.
    pub(crate) fn over(&self, mut config: Config) -> Config {
        config.scrollback = self.scrollback.try_into().unwrap_or(usize::MAX);
        config.dialect =
            if self.console_dialect { Dialect::WindowsConsole } else { Dialect::Xterm };
        for (bit, granted) in permission_bits(&mut config.permissions) {
            *granted = self.permissions & bit != 0;
        }
        config.grapheme_clusters = self.grapheme_clusters;
        config.newline_mode = self.newline_mode;
        config.sync_timeout = Duration::from_millis(self.sync_timeout_ms);
        config.progress_timeout = self.progress_timeout_ms.map(Duration::from_millis);
        config.images = self.images;
        config.conpty = self.conpty;
        config.host = self.host.map(unpack_support);
        config
    }
}

fn colors_of(theme: &mut Theme) -> impl Iterator<Item = &mut Rgb> {
    let defaults = [&mut theme.foreground, &mut theme.background, &mut theme.cursor];
    defaults.into_iter().chain(&mut theme.ansi)
}

impl Host {
    pub(crate) fn new(theme: Theme, cell_size: Option<(u16, u16)>) -> Self {
        Self { colors: Self::colors(theme), cell_size, focus: None, clipboard: None }
    }

    pub(crate) fn colors(mut theme: Theme) -> [u32; 19] {
        let mut colors = [0; 19];
        for (number, Rgb { r, g, b }) in colors.iter_mut().zip(colors_of(&mut theme)) {
            *number = u32::from_be_bytes([0, *r, *g, *b]);
        }
        colors
    }

    pub(crate) fn theme(&self) -> Theme {
        let mut theme = Theme::default();
        for (color, [_, r, g, b]) in colors_of(&mut theme).zip(self.colors.map(u32::to_be_bytes)) {
            *color = Rgb::new(r, g, b);
        }
        theme
    }
}
