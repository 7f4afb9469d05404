// An inline app: finished lines go above a live box, which shows the text so far.

import { Box, Static, Text, render, useApp, useInput } from "ink";
import { createElement as h, useEffect, useState } from "react";

function Demo() {
  const [{ lines, text }, setState] = useState({ lines: [], text: "" });
  const [isReady, setReady] = useState(false);
  useInput((input, key) =>
    setState(({ lines, text }) => {
      if (key.return && key.shift) return { lines, text: `${text}[shift+enter]` };
      if (key.return) return { lines: [...lines, text], text: "" };
      if (key.backspace || key.delete) return { lines, text: text.slice(0, -1) };
      return { lines, text: text + (key.upArrow ? "[up]" : input) };
    }),
  );
  // Ink's own handling of Ctrl+C does not know the key in the kitty protocol.
  const { exit } = useApp();
  useInput((input, key) => key.ctrl && input === "c" && exit());
  // This runs after the effect that turns raw mode on.
  useEffect(() => setReady(true), []);
  return h(
    Box,
    { flexDirection: "column" },
    h(Static, { items: lines }, (line, key) => h(Text, { key }, `done ${line}`)),
    h(Box, { borderStyle: "round", width: 40 }, h(Text, null, isReady ? `ready ${text}` : "")),
  );
}

render(h(Demo), { exitOnCtrlC: false, kittyKeyboard: { mode: "enabled" } });
