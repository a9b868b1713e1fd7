// The one file that knows where the page runs.

import type { FromPage, ToPage } from "../src/messages";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void; setState(state: { uri: string }): void };

const vscode = acquireVsCodeApi();

export function send(message: FromPage): void {
  vscode.postMessage(message);
}

export function listen(receive: (message: ToPage) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
    // The editor hands this back when it restores the panel.
    if (data.kind === "net") vscode.setState({ uri: data.uri });
    receive(data);
  });
  send({ kind: "ready" });
}
