// The preview's page as a webview.

import type { FromPage, ToPage } from "../../preview/messages";
import { connect } from "../../preview/page/page";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void; setState(state: { uri: string }): void };

const vscode = acquireVsCodeApi();
const receive = connect((message) => {
  vscode.postMessage(message);
});
window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  // The editor hands this back when it restores the panel.
  if (data.kind === "net") vscode.setState({ uri: data.uri });
  receive(data);
});
