"""Shows where it was clicked and scrolled, the last key, and its size."""

from textual import events
from textual.app import App, ComposeResult
from textual.widgets import Input, Static


class Demo(App[None]):
    def compose(self) -> ComposeResult:
        yield Input(placeholder="ready", compact=True)
        for name in ("mouse", "key", "size"):
            yield Static(id=name, markup=False)

    def show(self, name: str, text: str) -> None:
        self.query_one(f"#{name}", Static).update(text)

    def on_click(self, event: events.Click) -> None:
        self.show("mouse", f"click {event.screen_x},{event.screen_y}")

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.show("mouse", f"wheel {event.screen_x},{event.screen_y}")

    def on_key(self, event: events.Key) -> None:
        self.show("key", f"key {event.key}")

    def on_resize(self, event: events.Resize) -> None:
        self.call_after_refresh(self.show, "size", f"size {event.size.width}x{event.size.height}")


Demo().run()
