//! The tabs as one JSON text, which goes into the file of `--state` and to each keeper of `--keep`.

use std::collections::BTreeMap;

use ratatui::layout::Direction;
use ratatui_hypertile::PaneId;
use ratatui_hypertile::raw::Node;
use serde_json::{Value, json};

use crate::tab::Tab;

#[derive(Default)]
pub(crate) struct Layout {
    pub(crate) tabs: Vec<Tab>,
    pub(crate) current: usize,
    pub(crate) popup: Option<PaneId>,
    /// The [`origin`](crate::shell::Shell::origin) of each pane that has one.
    pub(crate) origins: BTreeMap<u64, String>,
}

impl Layout {
    pub(crate) fn write(&self) -> String {
        let tab = |tab: &Tab| {
            let (tiles, focus) = (write_node(tab.tiles.root()), tab.focused().get());
            json!({ "name": tab.name, "tiles": tiles, "focus": focus, "zoomed": tab.zoomed })
        };
        let (tabs, popup) =
            (Vec::from_iter(self.tabs.iter().map(tab)), self.popup.map(PaneId::get));
        json!({ "tabs": tabs, "current": self.current, "popup": popup, "origins": self.origins })
            .to_string()
    }

    pub(crate) fn read(text: &str) -> Option<Self> {
        if text.is_empty() {
            return Some(Self::default());
        }
        let mut layout: Value = serde_json::from_str(text).ok()?;
        Some(Self {
            tabs: layout["tabs"].as_array()?.iter().map(read_tab).collect::<Option<_>>()?,
            current: layout["current"].as_u64()?.try_into().ok()?,
            popup: read_id(&layout["popup"]),
            origins: serde_json::from_value(layout["origins"].take()).unwrap_or_default(),
        })
    }

    /// Whether it is known that the pane's text is that of this keeper.
    pub(crate) fn has_origin(&self, id: PaneId, origin: Option<&String>) -> bool {
        origin.is_some() && self.origins.get(&id.get()) == origin
    }
}

fn write_node(node: &Node) -> Value {
    match node {
        Node::Pane(id) => id.get().into(),
        Node::Split { direction, ratio, first, second } => json!({
            "beside": *direction == Direction::Horizontal,
            "ratio": ratio,
            "first": write_node(first),
            "second": write_node(second),
        }),
    }
}

fn read_tab(saved: &Value) -> Option<Tab> {
    let mut tab = Tab::new(read_node(&saved["tiles"])?).ok()?;
    tab.tiles.focus_pane(read_id(&saved["focus"])?).ok()?;
    (tab.name, tab.zoomed) = (saved["name"].as_str()?.into(), saved["zoomed"].as_bool()?);
    Some(tab)
}

fn read_node(node: &Value) -> Option<Node> {
    let Some(beside) = node["beside"].as_bool() else { return read_id(node).map(Node::Pane) };
    Some(Node::Split {
        direction: if beside { Direction::Horizontal } else { Direction::Vertical },
        ratio: node["ratio"].as_f64()? as f32,
        first: read_node(&node["first"])?.into(),
        second: read_node(&node["second"])?.into(),
    })
}

fn read_id(id: &Value) -> Option<PaneId> {
    id.as_u64().map(PaneId::new)
}
