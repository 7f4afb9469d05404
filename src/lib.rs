//! A real terminal inside a ratatui app.
