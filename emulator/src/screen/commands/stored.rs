//! The commands' part of a snapshot.

use std::time::{Duration, SystemTime};

use super::{Command, Commands, NextLine, Prompt, Setting, Shell, Transcript};
use crate::limits::{
    MAX_AWAITED_OUTPUT_BYTES, MAX_COMMAND_LINE_BYTES, MAX_DIMENSION, MAX_FILE_CELLS,
    MAX_SECTION_BYTES,
};
use crate::snapshot::schema::commands as schema;
use crate::snapshot::{Reader, Result, Writer, require, valid_label};
use crate::{CommandRecord, Config, ShellCommand};

/// So many fit in a record, however long their texts are.
const COMMANDS_PER_RECORD: usize = 16;
/// Leaves a count room to go on.
const MAX_COUNT: u64 = 1 << 62;

impl Commands {
    pub(in crate::screen) fn save(&self, file: &mut Writer) {
        let Self {
            finished: _,
            running: _,
            count,
            prompt,
            prompt_count,
            wants_more,
            next_line,
            transcript,
            // This follows from the commands.
            text_bytes: _,
            // These are the app's.
            usual_limit: _,
            dialect: _,
            time: _,
        } = self;
        let (next_line, next_line_source) = match next_line {
            NextLine::Unknown => (None, 0),
            NextLine::Begun(line) => (Some(line.clone()), 0),
            NextLine::Reported(line) => (Some(line.clone()), 1),
            NextLine::Typed(line) => (Some(line.clone()), 2),
        };
        if *count + *prompt_count == 0 && prompt.is_none() && next_line.is_none() && !wants_more {
            return;
        }
        let prompt = prompt.as_ref().map(|Prompt { shell, has_input, clicks }| schema::Prompt {
            shell: shell.as_deref().map(Into::into),
            has_input: *has_input,
            clicks: *clicks,
        });
        let record = schema::Shell {
            command_count: *count,
            transcript_end: transcript.kept().end,
            prompt,
            prompt_count: *prompt_count,
            wants_more: *wants_more,
            next_line,
            next_line_source,
            is_awaited: transcript.limit() > self.usual_limit,
        };
        file.record(schema::SHELL, &record);
        let commands: Vec<_> = self.all().map(save_command).collect();
        for some in commands.chunks(COMMANDS_PER_RECORD) {
            file.record(schema::COMMANDS, some);
        }
        for bytes in transcript.copy(transcript.kept()).chunks(MAX_SECTION_BYTES) {
            file.section(schema::TRANSCRIPT, bytes);
        }
    }

    pub(in crate::screen) fn load(file: Reader<'_>, config: &Config) -> Result<Self> {
        let mut commands = Self::new(config);
        let Some(record) = file.records::<schema::Shell>(schema::SHELL).next().transpose()? else {
            return Ok(commands);
        };
        let counts = [record.command_count, record.prompt_count, record.transcript_end];
        require(counts.iter().all(|&count| count < MAX_COUNT), "a shell's count is out of range")?;
        for some in file.records::<Vec<schema::Command>>(schema::COMMANDS) {
            for command in some? {
                let command = load_command(command, &record)?;
                if command.record.running {
                    require(commands.has_room(), "too many commands are running")?;
                    commands.running.push(command);
                } else {
                    commands.keep(command);
                }
            }
        }

        let mut bytes = Vec::new();
        let most = record.transcript_end.min(MAX_AWAITED_OUTPUT_BYTES as u64);
        for section in file.sections(schema::TRANSCRIPT) {
            bytes.append(&mut section?);
            require(bytes.len() as u64 <= most, "the commands' output is too long")?;
        }
        let is_recording = !commands.running.is_empty();
        commands.transcript = Transcript::ending_with(bytes, record.transcript_end, is_recording);
        commands.await_output(record.is_awaited);

        (commands.count, commands.prompt_count) = (record.command_count, record.prompt_count);
        commands.wants_more = record.wants_more;
        if let Some(schema::Prompt { shell, has_input, clicks }) = record.prompt {
            commands.prompt = Some(Prompt { shell: load_shell(shell)?, has_input, clicks });
        }
        let next_line = record.next_line.map(valid_line).transpose()?;
        commands.next_line = match (next_line, record.next_line_source) {
            (None, _) => NextLine::Unknown,
            (Some(line), 1) => NextLine::Reported(line),
            (Some(line), 2) => NextLine::Typed(line),
            (Some(line), _) => NextLine::Begun(line),
        };
        Ok(commands)
    }
}

fn save_command(command: &Command) -> schema::Command {
    // The instants start again, as time-outs do.
    let Command { record, timing: _, shell, is_typed, context, output, setting } = command;
    let CommandRecord { number, line, directory, running, exit_code, started, finished } = record;
    let &Setting { size: (cols, rows), newline_mode, grapheme_clusters } = setting;
    let save_time = |time: &Option<SystemTime>| {
        time.as_ref()?.duration_since(SystemTime::UNIX_EPOCH).ok()?.as_nanos().try_into().ok()
    };
    schema::Command {
        number: *number,
        line: line.clone(),
        directory: directory.clone(),
        exit_code: *exit_code,
        started: save_time(started),
        finished: save_time(finished),
        shell: shell.as_deref().map(Into::into),
        is_typed: *is_typed,
        context: context.clone(),
        output_start: output.start,
        output_end: (!running).then_some(output.end),
        cols,
        rows,
        newline_mode,
        grapheme_clusters,
    }
}

fn load_command(command: schema::Command, shell: &schema::Shell) -> Result<Command> {
    let schema::Command { number, exit_code, output_start, output_end, .. } = command;
    let end = output_end.unwrap_or(shell.transcript_end);
    let is_in_range =
        number <= shell.command_count && output_start <= end && end <= shell.transcript_end;
    require(is_in_range, "a command is out of range")?;
    // Reading the output takes a screen of this size, so it may be no larger than a file's.
    let cols = command.cols.clamp(1, MAX_DIMENSION);
    let rows = usize::from(command.rows).min(MAX_FILE_CELLS / usize::from(cols)) as u16;
    let load_time = |nanos| SystemTime::UNIX_EPOCH.checked_add(Duration::from_nanos(nanos));
    let running = output_end.is_none();
    Ok(Command {
        record: CommandRecord {
            number,
            line: command.line.map(valid_line).transpose()?,
            directory: command.directory.map(valid_label).transpose()?,
            running,
            exit_code,
            started: command.started.and_then(load_time),
            finished: command.finished.and_then(load_time),
        },
        timing: ShellCommand { running, exit_code, ..ShellCommand::BEGUN },
        shell: load_shell(command.shell)?,
        is_typed: command.is_typed,
        context: command.context.map(valid_label).transpose()?,
        output: output_start..output_end.unwrap_or(u64::MAX),
        setting: Setting {
            size: (cols, rows),
            newline_mode: command.newline_mode,
            grapheme_clusters: command.grapheme_clusters,
        },
    })
}

fn load_shell(name: Option<String>) -> Result<Shell> {
    Ok(name.map(valid_label).transpose()?.map(Into::into))
}

fn valid_line(line: String) -> Result<String> {
    let is_control = |c: char| c.is_control() && !matches!(c, '\n' | '\t');
    require(line.len() <= MAX_COMMAND_LINE_BYTES, "a command line is too long")?;
    require(!line.contains(is_control), "a command line has a control character")?;
    Ok(line)
}
