// Keeps the text and the preview side by side.

import * as vscode from "vscode";

export const VIEW_TYPE = "petrel.preview";

function isPreview({ input }: vscode.Tab): boolean {
  return input instanceof vscode.TabInputWebview && input.viewType.endsWith(VIEW_TYPE);
}

function uriOf(tab: vscode.Tab | undefined): string | undefined {
  return tab?.input instanceof vscode.TabInputText ? tab.input.uri.toString() : undefined;
}

function holds({ tabs }: vscode.TabGroup, uri: string): boolean {
  return tabs.some((tab) => uriOf(tab) === uri);
}

function previewGroup(): vscode.TabGroup | undefined {
  return vscode.window.tabGroups.all.find(({ tabs }) => tabs.some(isPreview));
}

/** The group for a text: one that has it already, or else the first, but never the preview's. */
function textGroup(uri: string): vscode.TabGroup | undefined {
  const others = vscode.window.tabGroups.all.filter(({ tabs }) => !tabs.some(isPreview));
  return others.find((group) => holds(group, uri)) ?? others.at(0);
}

/** If the active text lies on the preview, moves one of the two aside. The keyboard stays in the text. */
async function part(panel: vscode.WebviewPanel): Promise<void> {
  const group = vscode.window.tabGroups.activeTabGroup;
  const uri = uriOf(group.activeTab);
  if (uri === undefined || !group.tabs.some(isPreview)) return;
  const other = textGroup(uri);
  if (other) await vscode.commands.executeCommand("moveActiveEditor", { to: "position", by: "group", value: other.viewColumn });
  const own = previewGroup();
  if (!other) panel.reveal(vscode.ViewColumn.Beside, true);
  // With the text gone, the preview is mostly on top already.
  else if (own?.activeTab && !isPreview(own.activeTab) && !holds(own, uri)) panel.reveal(own.viewColumn, true);
}

/** Shows a text where it does not cover the preview. */
export async function showBeside(panel: vscode.WebviewPanel, document: vscode.TextDocument, options: vscode.TextDocumentShowOptions): Promise<void> {
  const uri = document.uri.toString();
  const [own, other] = [previewGroup(), textGroup(uri)];
  if (other && (holds(other, uri) || !own || !holds(own, uri))) {
    await vscode.window.showTextDocument(document, { ...options, viewColumn: other.viewColumn });
    return;
  }
  await vscode.window.showTextDocument(document, { ...options, viewColumn: own?.viewColumn, preserveFocus: false });
  await part(panel);
  if (options.preserveFocus) panel.reveal(previewGroup()?.viewColumn, false);
}

/** Whether the text and the preview are tabs of one group, and the text is nowhere else. */
export function isStacked({ uri }: vscode.TextDocument): boolean {
  const groups = vscode.window.tabGroups.all.filter((group) => holds(group, uri.toString()));
  return groups.length === 1 && groups[0].tabs.some(isPreview);
}

/**
 * A file opens in the active group, and that is the preview's after a move in the game or once the last text is closed.
 * A text that the user drags onto the preview stays there.
 */
export function keepApart(panel: vscode.WebviewPanel): vscode.Disposable {
  /** The text that has just opened on the preview, unless it has turned out to be dragged there. */
  let arrived: string | undefined;
  return vscode.window.tabGroups.onDidChangeTabs(async ({ opened, closed }) => {
    if (closed.some((tab) => uriOf(tab) === arrived)) arrived = undefined;
    // Where the user has put other tabs with the preview, one more is no surprise.
    const uri = uriOf(opened.find(({ group: { tabs } }) => tabs.length === 2 && tabs.some(isPreview)));
    if (uri === undefined) return;
    arrived = uri;
    // A drag opens the tab in one group and then closes it in the other. The window has told of both before it answers
    // any question, however slow it is.
    await vscode.languages.getLanguages();
    if (arrived === uri) await part(panel);
  });
}
