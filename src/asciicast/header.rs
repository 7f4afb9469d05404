//! The first line of a recording.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use nojson::{JsonObjectFormatter, JsonValueKind};

use super::json::{self, DEFAULT_SIZE, Parsed, Value};
use crate::{Rgb, Theme};

/// What a recording says about itself. Text that was read from a file holds no control characters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The columns and rows at the start. Default: 80x24.
    pub size: (u16, u16),
    /// The kind of terminal, as in `TERM`.
    pub term: Option<String>,
    /// The terminal's colours.
    pub theme: Option<Theme>,
    /// When the recording began, in seconds since 1970.
    pub timestamp: Option<u64>,
    /// The longest pause that a player should make. The recorded times stay true.
    pub idle_time_limit: Option<Duration>,
    /// The command that was recorded.
    pub command: Option<String>,
    /// The title.
    pub title: Option<String>,
    /// Variables of the environment. Nothing is put here for you.
    pub env: BTreeMap<String, String>,
    /// Words by which to find the recording.
    pub tags: Vec<String>,
}

impl Default for Header {
    fn default() -> Self {
        Self {
            size: DEFAULT_SIZE,
            term: None,
            theme: None,
            timestamp: None,
            idle_time_limit: None,
            command: None,
            title: None,
            env: BTreeMap::new(),
            tags: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Version {
    V1,
    V2,
    V3,
}

impl Header {
    pub(super) fn parse(root: Value<'_>) -> Parsed<(Self, Version)> {
        if root.kind() != JsonValueKind::Object {
            return Err("not an asciicast header, which is a JSON object".into());
        }
        let root = Object(root);
        let (version, term, [cols, rows]) = match root.required("version", json::amount)? {
            1.0 => (Version::V1, root, ["width", "height"]),
            2.0 => (Version::V2, root, ["width", "height"]),
            3.0 => (Version::V3, root.required("term", object)?, ["cols", "rows"]),
            other => return Err(format!("this is asciicast version {other}; 1, 2 and 3 are read")),
        };
        let (cols, rows) = (term.required(cols, json::amount)?, term.required(rows, json::amount)?);
        let env = root.optional("env", variables)?.unwrap_or_default();
        let idle_time_limit = root.optional("idle_time_limit", json::seconds)?;
        let header = Self {
            size: json::usable_size(cols, rows)?,
            term: match version {
                Version::V1 | Version::V2 => env.get("TERM").cloned(),
                Version::V3 => term.optional("type", json::label)?,
            },
            theme: term.optional("theme", theme)?,
            timestamp: root.optional("timestamp", json::amount)?.map(|seconds| seconds as u64),
            idle_time_limit: idle_time_limit.filter(|limit| !limit.is_zero()),
            command: root.optional("command", json::label)?,
            title: root.optional("title", json::label)?,
            env,
            tags: root.optional("tags", tags)?.unwrap_or_default(),
        };
        Ok((header, version))
    }

    /// As version 3 has it.
    pub(super) fn to_json(&self) -> String {
        let term = nojson::object(|f| {
            f.member("cols", self.size.0)?;
            f.member("rows", self.size.1)?;
            member_if_any(f, "type", self.term.as_ref())?;
            member_if_any(f, "theme", self.theme.map(theme_json))
        });
        let root = nojson::object(|f| {
            f.member("version", 3)?;
            f.member("term", &term)?;
            member_if_any(f, "timestamp", self.timestamp)?;
            member_if_any(f, "idle_time_limit", self.idle_time_limit.map(|it| it.as_secs_f64()))?;
            member_if_any(f, "command", self.command.as_ref())?;
            member_if_any(f, "title", self.title.as_ref())?;
            member_if_any(f, "env", Some(&self.env).filter(|env| !env.is_empty()))?;
            member_if_any(f, "tags", Some(&self.tags).filter(|tags| !tags.is_empty()))
        });
        root.to_string()
    }
}

fn member_if_any(
    f: &mut JsonObjectFormatter<'_, '_, '_>,
    name: &str,
    value: Option<impl nojson::DisplayJson>,
) -> fmt::Result {
    value.map_or(Ok(()), |value| f.member(name, value))
}

#[derive(Clone, Copy)]
struct Object<'a>(Value<'a>);

impl<'a> Object<'a> {
    /// A member that is `null` counts as missing.
    fn optional<T>(
        self,
        name: &str,
        read: impl FnOnce(Value<'a>, &str) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let value = self.0.to_member(name).ok().and_then(|member| member.optional());
        let value = value.filter(|value| !value.kind().is_null());
        value.map(|value| read(value, &format!("`{name}`"))).transpose()
    }

    fn required<T>(self, name: &str, read: impl FnOnce(Value<'a>, &str) -> Parsed<T>) -> Parsed<T> {
        self.optional(name, read)?.ok_or_else(|| format!("the header lacks `{name}`"))
    }
}

fn object<'a>(value: Value<'a>, name: &str) -> Parsed<Object<'a>> {
    value.to_object().map(|_| Object(value)).map_err(|_| format!("{name} is not an object"))
}

/// asciinema 2 writes `null` for a variable that is not set.
fn variables(value: Value<'_>, name: &str) -> Parsed<BTreeMap<String, String>> {
    let members = value.to_object().map_err(|_| format!("{name} is not an object"))?;
    let part = |part| json::label(part, &format!("a value in {name}"));
    let set = members.filter(|(_, value)| !value.kind().is_null());
    set.map(|(key, value)| Ok((part(key)?, part(value)?))).collect()
}

fn tags(value: Value<'_>, name: &str) -> Parsed<Vec<String>> {
    let tags = value.to_array().map_err(|_| format!("{name} is not an array"))?;
    tags.map(|tag| json::label(tag, "a tag")).collect()
}

/// A palette of eight serves for the bright colours too.
fn theme(value: Value<'_>, name: &str) -> Parsed<Theme> {
    let fields = object(value, name)?;
    let single = |name| color(&fields.required(name, json::text)?);
    let palette = fields.required("palette", json::text)?;
    let palette: Vec<Rgb> = palette.split(':').map(color).collect::<Parsed<_>>()?;
    if !matches!(palette.len(), 8 | 16) {
        return Err("the theme's palette has neither 8 nor 16 colours".into());
    }
    let mut theme = Theme::default();
    (theme.foreground, theme.background) = (single("fg")?, single("bg")?);
    theme.cursor = theme.foreground;
    theme.ansi = std::array::from_fn(|index| palette[index % palette.len()]);
    Ok(theme)
}

fn color(text: &str) -> Parsed<Rgb> {
    let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6);
    let hex = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let [_, r, g, b] = hex.ok_or("a colour of the theme is not `#rrggbb`")?.to_be_bytes();
    Ok(Rgb::new(r, g, b))
}

fn theme_json(theme: Theme) -> impl nojson::DisplayJson {
    let hex = |Rgb { r, g, b }| format!("#{r:02x}{g:02x}{b:02x}");
    nojson::object(move |f| {
        f.member("fg", hex(theme.foreground))?;
        f.member("bg", hex(theme.background))?;
        f.member("palette", theme.ansi.map(hex).join(":"))
    })
}
