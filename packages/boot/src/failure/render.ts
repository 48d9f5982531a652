import type { FailureProblem, FailureReport } from '../api/failure-report.js';

/** The report as text, with no line break at its end. */
export function render({ application, problems }: FailureReport): string {
  const count = problems.length === 1 ? '1 problem' : `${problems.length} problems`;
  return [`${application} failed to start: ${count}`, ...problems.map(renderProblem)].join('\n\n');
}

function renderProblem({ description, locations, notes, action, stack }: FailureProblem, index: number): string {
  const number = `${index + 1}. `;
  const inner = number.length;
  return [
    number + indent(description, inner).trimStart(),
    ...locations.map((location) => indent(location, inner + 2)),
    ...[...notes, action ?? []].flat().map((text) => indent(text, inner)),
    ...(stack ? [indent(stack, inner)] : []),
  ].join('\n');
}

/** Every line is indented and loses its control characters, so that a quoted value cannot look like a log line. */
function indent(text: string, width: number): string {
  return text
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((line) => (' '.repeat(width) + line.replace(/\p{Cc}\[[\d;]*m|(?!\t)\p{Cc}/gu, '')).trimEnd())
    .join('\n');
}
