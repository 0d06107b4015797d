// Runs the grammars through VS Code's own tokeniser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner: (patterns: string[]) => new OnigScanner(patterns),
    createOnigString: (text: string) => new OnigString(text),
  })),
  loadGrammar: async (scope: string) => {
    const path = `syntaxes/${scope.replace("source.", "")}.json`;
    return parseRawGrammar(readFileSync(path, "utf8"), path);
  },
});

/** Asserts how the innermost scope of the last token with each text begins. */
async function expectScopes(scope: string, text: string, wanted: Record<string, string>) {
  const grammar = await registry.loadGrammar(scope);
  assert.ok(grammar);
  const found = new Map<string, string | undefined>();
  let state = INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    tokens.forEach((it) => found.set(line.slice(it.startIndex, it.endIndex), it.scopes.at(-1)));
    state = ruleStack;
  }
  for (const [word, start] of Object.entries(wanted)) {
    assert.equal(found.get(word)?.slice(0, start.length), start, word);
  }
}

test("a grammar", () =>
  expectScopes(
    "source.yacc",
    "%token <Vec<&'a str>> ID\n%%\nsum: e '{' { f::<'a>('}', $1) } %dprec 2 ;\nlast: ID ;",
    {
      "<Vec<&'a str>>": "entity.name.type",
      sum: "entity.name.function",
      "'{'": "string",
      $1: "variable.language",
      "%dprec": "keyword.control.directive",
      last: "entity.name.function",
      ID: "variable.other.constant",
    },
  ));

test("a lexer", () =>
  expectScopes("source.lex", 'D [0-9]\n%%\n"{" { return A; }\n<S>[ "]+ ;\n\\{ "OPEN"', {
    D: "entity.name.function",
    '"{"': "string.regexp",
    return: "keyword",
    "<S>": "entity.name.type",
    '[ "]+': "string.regexp",
    '"OPEN"': "string.quoted",
  }));
