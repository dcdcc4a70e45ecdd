import { messageOf, UserError } from '../../base/errors.js';
import { oneLine, shorten } from '../../base/text.js';
import type { NoteState } from '../../core/notes/visibility.js';
import { MAX_LISTED } from './limits.js';

/** What follows the number of posts, for one and for several where those differ. */
export const SKIP_REASONS = {
  alreadyImported: ['already here'],
  repeated: ['also in another file'],
  directMessage: ['direct message', 'direct messages'],
  circle: ['Twitter Circle post', 'Twitter Circle posts'],
  deleted: ['deleted before the export'],
  earlierVersion: ['earlier version of an edited post', 'earlier versions of edited posts'],
  otherAuthor: ['by other people'],
  noAddress: ['boost of a post with no web address', 'boosts of posts with no web address'],
  notAPost: [
    'that is no post (such as a menu, list page or read-me file)',
    'not posts (menus, attachments, likes, list pages, read-me files)',
  ],
};
export type SkipReason = keyof typeof SKIP_REASONS;

const MAX_TALLIED = 20;
/** More warnings with one cause than this become one, so that they bury no other. */
const MAX_ALIKE = 5;

export interface Place {
  file: string;
  /** Which post, in a file of many. */
  post?: string;
}

export type Finding = Place & { reason: string };

export interface Warning extends Finding {
  /** How many warnings with one cause it stands for, where that is more than itself. */
  count?: number;
  /** The rest of those. */
  others?: Finding[];
}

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
  warnings: Warning[];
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
  readonly #causes = new Map<string, { count: number; findings: Finding[] }>();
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

  /** `cause` is what it shares with others, where its reason names something of its own. */
  warn(place: Place, reason: string, cause = reason): void {
    this.summary.warned++;
    const alike = this.#causes.get(cause) ?? { count: 0, findings: [] };
    if (++alike.count <= MAX_LISTED) alike.findings.push(finding(place, reason));
    if (this.#causes.size < MAX_LISTED) this.#causes.set(cause, alike);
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
    this.summary.warnings = [...this.#causes.values()]
      .flatMap(({ count, findings }): Warning[] => {
        const [first, ...others] = findings;
        return first && count > MAX_ALIKE ? [{ ...first, count, others }] : findings;
      })
      .slice(0, MAX_LISTED);
    for (const [lead, counts] of this.#tallies) {
      const named = [...counts].sort((a, b) => b[1] - a[1]).map(([name, count]) => `${name} (${count})`);
      const more = named.length > MAX_TALLIED ? ` and ${named.length - MAX_TALLIED} more` : '';
      this.notice(`${lead}: ${named.slice(0, MAX_TALLIED).join(', ')}${more}.`);
    }
    return this.summary;
  }
}
