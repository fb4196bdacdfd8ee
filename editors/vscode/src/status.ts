/** The notification `caesar/status`, and what it amounts to for a whole file. */

import type { Range } from "vscode-languageclient";

/** Each status with its icon in the status bar. The first that occurs in a file stands for it. */
const ICONS = {
  running: "sync~spin",
  failed: "error",
  unknown: "question",
  stale: "history",
  pending: "circle-large-outline",
  verified: "pass",
};

export type Status = keyof typeof ICONS;
export const STATUSES = Object.keys(ICONS) as Status[];

export interface Procedure {
  name: string;
  range: Range;
  status: Status;
  message?: string | null;
}

export interface Report {
  uri: string;
  version: number;
  procedures: Procedure[];
}

/** A verdict on another version of the text says nothing about this one. */
export function proceduresAt(report: Report | undefined, version: number): Procedure[] {
  if (report === undefined || report.version === version) {
    return report?.procedures ?? [];
  }
  return report.procedures.map(({ name, range }) => ({ name, range, status: "stale" }));
}

/** The server also calls a procedure stale that never had a verdict. */
function label(status: Status): string {
  return status === "stale" ? "not checked" : status;
}

export function describe({ name, status, message }: Procedure): string {
  return `${name}: ${message || label(status)}`;
}

/** The text of the status bar item. */
export function summarise(procedures: Procedure[]): string {
  const occurring = STATUSES.map((status) => ({
    status,
    count: procedures.filter((procedure) => procedure.status === status).length,
  })).filter(({ count }) => count > 0);

  const [first] = occurring;
  if (first === undefined) {
    return "Caesar";
  }
  const counts = occurring.map(({ status, count }) => `${count} ${label(status)}`);
  return `$(${ICONS[first.status]}) Caesar: ${counts.join(", ")}`;
}
