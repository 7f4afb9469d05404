//! What programs have told about themselves, beside the title, the directory and the progress.

use std::collections::BTreeMap;

use crate::limits::{
    MAX_LABEL_BYTES, MAX_POINTER_STACK, MAX_UNFINISHED_NOTIFICATIONS, MAX_USER_VARIABLES,
};
use crate::osc::is_pointer_name;
use crate::snapshot::schema::commands as schema;
use crate::snapshot::{Reader, Result, Writer, require, valid_label};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reports {
    pub(crate) user_variables: BTreeMap<String, String>,
    /// The machine that the directory is on.
    pub(crate) host: Option<String>,
    /// How many notifications have come. It may wrap around.
    pub(crate) notification_count: u64,
    /// Those of OSC 99 whose last part has not come, oldest first.
    pub(crate) unfinished: Vec<Notification>,
    /// The shapes of the mouse pointer (OSC 22). The last is in force.
    pub(crate) pointer_shapes: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Notification {
    pub(crate) id: Vec<u8>,
    /// Each is cut one byte past the limit for both.
    pub(crate) title: Vec<u8>,
    pub(crate) body: Vec<u8>,
}

impl Reports {
    pub(super) fn save(&self, file: &mut Writer) {
        if *self == Self::default() {
            return;
        }
        let Self { user_variables, host, notification_count, unfinished, pointer_shapes } =
            self.clone();
        let pointer_shapes = Some(pointer_shapes).filter(|stack| !stack.is_empty());
        let unfinished = unfinished.into_iter().map(|Notification { id, title, body }| {
            schema::Notification { id: id.into(), title: title.into(), body: body.into() }
        });
        let unfinished_notifications = unfinished.collect();
        let record = schema::Reports {
            user_variables,
            host,
            notification_count,
            unfinished_notifications,
            pointer_shapes,
        };
        file.record(schema::REPORTS, &record);
    }

    pub(super) fn load(file: Reader<'_>) -> Result<Self> {
        let Some(record) = file.records(schema::REPORTS).next().transpose()? else {
            return Ok(Self::default());
        };
        let schema::Reports {
            user_variables,
            host,
            notification_count,
            unfinished_notifications,
            pointer_shapes,
        } = record;
        let pointer_shapes = pointer_shapes.unwrap_or_default();
        let are_shapes = pointer_shapes.len() <= MAX_POINTER_STACK
            && pointer_shapes.iter().all(|name| is_pointer_name(name));
        require(are_shapes, "a shape of the pointer is out of range")?;
        let fits = |it: &schema::Notification| {
            [&it.id, &it.title, &it.body].iter().all(|part| part.len() <= MAX_LABEL_BYTES + 1)
        };
        let variable_fits = |(name, value): (&String, &String)| {
            name.chars().chain(value.chars()).count() <= MAX_LABEL_BYTES
        };
        let is_in_limits = user_variables.len() <= MAX_USER_VARIABLES
            && user_variables.iter().all(variable_fits)
            && unfinished_notifications.len() <= MAX_UNFINISHED_NOTIFICATIONS
            && unfinished_notifications.iter().all(fits);
        require(is_in_limits, "its variables or notifications are over a limit")?;
        let variables = user_variables.into_iter();
        let variables =
            variables.map(|(name, value)| Ok((valid_label(name)?, valid_label(value)?)));
        let unfinished = unfinished_notifications.into_iter().map(|it| Notification {
            id: it.id.into(),
            title: it.title.into(),
            body: it.body.into(),
        });
        Ok(Self {
            user_variables: variables.collect::<Result<_>>()?,
            host: host.map(valid_label).transpose()?,
            notification_count,
            unfinished: unfinished.collect(),
            pointer_shapes,
        })
    }
}
