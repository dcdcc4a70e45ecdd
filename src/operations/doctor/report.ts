import { CHECK_TITLES, type Finding, summarise } from './finding.js';

const MARKS = { ok: 'ok', skipped: '-', warning: 'WARN', failure: 'FAIL' };
const MARK_WIDTH = 6;
const TITLE_WIDTH = 15;

function formatFinding({ check, status, message, fix, paste = [] }: Finding): string {
  const lines = [...message.split('\n'), ...(fix ? [`Fix: ${fix}`] : [])];
  const text = lines.join(`\n${' '.repeat(MARK_WIDTH + TITLE_WIDTH)}`);
  const row = MARKS[status].padEnd(MARK_WIDTH) + CHECK_TITLES[check].padEnd(TITLE_WIDTH) + text;
  // Lines to copy are not indented, so that they can be pasted as they are.
  return paste.length > 0 ? `${row}\n\n${paste.join('\n')}\n` : row;
}

/** For a terminal. Findings quote other servers, whose control characters must not reach it. */
export function formatReport(findings: Finding[]): string {
  const rows = findings.map(formatFinding).join('\n');
  return `${rows.trimEnd()}\n\n${summarise(findings)}`.replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}
