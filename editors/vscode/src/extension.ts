// Starts `onetree lsp`, and starts it anew when its settings change.

import { type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

async function start(): Promise<void> {
  const settings = workspace.getConfiguration("onetree");
  const command = settings.get("path", "onetree");
  const args = ["lsp", ...settings.get<string[]>("arguments", [])];
  const documentSelector = [
    { language: "yacc" },
    { language: "lex" },
    { language: "json", pattern: "**/grammar.json" },
  ];
  client = new LanguageClient("onetree", "Onetree", { command, args }, { documentSelector });
  try {
    await client.start();
  } catch {
    window.showErrorMessage(`Cannot run "${command} lsp". Install Onetree, or set onetree.path.`);
  }
}

export async function activate(context: ExtensionContext): Promise<void> {
  const listener = workspace.onDidChangeConfiguration(async (change) => {
    if (change.affectsConfiguration("onetree")) {
      await deactivate();
      await start();
    }
  });
  context.subscriptions.push(listener);
  await start();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }
}
