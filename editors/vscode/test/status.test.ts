import assert from "node:assert/strict";
import { test } from "node:test";
import { describe, type Procedure, proceduresAt, type Status, summarise } from "../src/status";

function procedures(...statuses: Status[]): Procedure[] {
  const start = { line: 0, character: 0 };
  return statuses.map((status) => ({ name: "p", range: { start, end: start }, status }));
}

test("a file passes only if each of its procedures is verified", () => {
  assert.equal(summarise(procedures("verified", "verified")), "$(pass) Caesar: 2 verified");
  for (const other of ["pending", "running", "failed", "unknown", "stale"] as const) {
    assert.doesNotMatch(summarise(procedures("verified", other)), /\$\(pass\)/);
  }
  assert.equal(summarise([]), "Caesar");
});

test("the worst verdict leads the summary", () => {
  assert.equal(
    summarise(procedures("verified", "unknown", "failed", "failed")),
    "$(error) Caesar: 2 failed, 1 unknown, 1 verified",
  );
});

test("a verdict on an older text is stale, and loses its message", () => {
  const verified = procedures("verified").map((procedure) => ({
    ...procedure,
    message: "Verified",
  }));
  const report = { uri: "untitled:a", version: 3, procedures: verified };
  assert.deepEqual(proceduresAt(report, 3).map(describe), ["p: Verified"]);
  assert.deepEqual(proceduresAt(report, 4).map(describe), ["p: not checked"]);
  assert.deepEqual(proceduresAt(undefined, 1), []);
});
