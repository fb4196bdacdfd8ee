/** The grammar and the snippets agree with the verifier. */

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import grammar from "../language/heyvl.tmLanguage.json";
import snippets from "../language/snippets.json";
import { REPOSITORY, verify } from "./support";

test("each keyword and operator of the lexer is highlighted", () => {
  const lexer = fs.readFileSync(path.join(REPOSITORY, "src/syntax/lexer.rs"), "utf8");
  const tokens = [...lexer.matchAll(/#\[token\((".+")\)\]/g)]
    .map(([, literal = ""]) => JSON.parse(literal) as string)
    .filter((token) => !"()[]{},:;.@".includes(token));
  assert.ok(tokens.includes("coproc") && tokens.includes("\\cap"));

  const { keyword, declaration, literal, operator } = grammar.repository;
  const rules = [...keyword.patterns, ...declaration.patterns, ...literal.patterns, operator];
  const patterns = rules.flatMap(({ match }) => (match ? [new RegExp(`^(?:${match})$`)] : []));
  assert.deepEqual(
    tokens.filter((token) => !patterns.some((pattern) => pattern.test(token))),
    [],
  );
});

/** The text after accepting each default. */
function expand(body: string[]): string {
  const defaults = new Map<string, string>();
  const placeholder = /\$\{(\d)(?::([^}]*)|\|([^,]*),[^}]*)\}|\$(\d)/g;
  return body.join("\n").replace(placeholder, (_, ...groups: (string | undefined)[]) => {
    const [index = "", text, choice, mirrored] = groups;
    defaults.set(index, text ?? choice ?? "");
    return defaults.get(mirrored ?? index) ?? "";
  });
}

const STATEMENT = "proc host() -> (x: UInt) pre 0 { x = 0 # }";
const OPERATOR = "proc host() -> () { assert ?(1 # 1 == 1) }";
const CONTEXTS: Record<string, string> = {
  proc: "#",
  coproc: "#",
  domain: `# ${STATEMENT}`,
  func: `domain D { # } ${STATEMENT}`,
  axiom: `domain D { func name(n: UInt): UInt # } ${STATEMENT}`,
  infty: "proc host() -> () { assert # }",
  cap: OPERATOR,
  cup: OPERATOR,
};

for (const { prefix, body } of Object.values(snippets)) {
  test(`the snippet ${prefix} is valid HeyVL`, () => {
    const file = (CONTEXTS[prefix] ?? STATEMENT).replace("#", expand(body)).replace("#", "");
    const { status, stdout, stderr } = verify(file);
    assert.equal(status, 0, [file, stdout, stderr].join("\n"));
  });
}
