import { messageOf, UserError } from '../../base/errors.js';
import { oneLine, shorten } from '../../base/text.js';
import type { NoteState } from '../../core/notes/visibility.js';
import { MAX_LISTED } from './limits.js';

export const SKIP_REASONS = {
  alreadyImported: 'already here',
  directMessage: 'direct messages',
  circle: 'Twitter Circle posts',
  deleted: 'deleted before the export',
  earlierVersion: 'earlier versions of edited posts',
  otherAuthor: 'by other people',
  noAddress: 'boosts of posts with no web address',
  notAPost: 'not posts (menus, attachments, likes, list pages, read-me files)',
};
export type SkipReason = keyof typeof SKIP_REASONS;

const MAX_TALLIED = 20;

export interface Place {
  file: string;
  /** Which post, in a file of many. */
  post?: string;
}

export type Finding = Place & { reason: string };

/** What `--json` prints. */
export interface Summary {
  format: string;
  dryRun: boolean;
  imported: number;
  skipped: number;
  failed: number;
  /** Media files that were added. */
  media: number;
  /** Comments and mentions that were added. */
  responses: number;
  /** Old addresses that were added to notes that were here already. */
  redirects: number;
  /** Notes that were here already, unedited, and got what an earlier import left out. */
  mended: number;
  warned: number;
  importedAs: Partial<Record<NoteState, number>>;
  skippedAs: Partial<Record<SkipReason, number>>;
  failures: Finding[];
  /** About a post or file that came in, but not whole or not beyond doubt. */
  warnings: Finding[];
  /** About the import as a whole. */
  notices: string[];
}

/** An archive's text must not reach a terminal with its control characters. */
function finding({ file, post }: Place, reason: string): Finding {
  const clean = (text: string, max: number): string => shorten(oneLine(text), max);
  return { file: clean(file, 300), ...(post && { post: clean(post, 100) }), reason: clean(reason, 500) };
}

function reasonOf(error: unknown): string {
  return error instanceof UserError ? error.message : `Unexpected error: ${messageOf(error)}`;
}

/** Keeps count as an import goes. */
export class Report {
  readonly summary: Summary;
  readonly #tallies = new Map<string, Map<string, number>>();

  constructor(dryRun: boolean) {
    const counts = { imported: 0, skipped: 0, failed: 0, media: 0, responses: 0, redirects: 0, mended: 0, warned: 0 };
    this.summary = {
      format: '',
      dryRun,
      ...counts,
      importedAs: {},
      skippedAs: {},
      failures: [],
      warnings: [],
      notices: [],
    };
  }

  import(state: NoteState): void {
    this.summary.imported++;
    this.summary.importedAs[state] = (this.summary.importedAs[state] ?? 0) + 1;
  }

  skip(reason: SkipReason, count = 1): void {
    if (count === 0) return;
    this.summary.skipped += count;
    this.summary.skippedAs[reason] = (this.summary.skippedAs[reason] ?? 0) + count;
  }

  fail(place: Place, error: unknown): void {
    if (++this.summary.failed <= MAX_LISTED) this.summary.failures.push(finding(place, reasonOf(error)));
  }

  warn(place: Place, reason: string): void {
    if (++this.summary.warned <= MAX_LISTED) this.summary.warnings.push(finding(place, reason));
  }

  notice(text: string): void {
    if (!this.summary.notices.includes(text)) this.summary.notices.push(text);
  }

  /** For what many posts have in common. It becomes one notice: `lead`, and the most frequent names with their counts. */
  tally(lead: string, name: string): void {
    const counts = this.#tallies.get(lead) ?? new Map<string, number>();
    const key = structuredClone(shorten(oneLine(name), 60));
    if (counts.has(key) || counts.size < MAX_LISTED) counts.set(key, (counts.get(key) ?? 0) + 1);
    this.#tallies.set(lead, counts);
  }

  finish(): Summary {
    for (const [lead, counts] of this.#tallies) {
      const named = [...counts].sort((a, b) => b[1] - a[1]).map(([name, count]) => `${name} (${count})`);
      const more = named.length > MAX_TALLIED ? ` and ${named.length - MAX_TALLIED} more` : '';
      this.notice(`${lead}: ${named.slice(0, MAX_TALLIED).join(', ')}${more}.`);
    }
    return this.summary;
  }
}
