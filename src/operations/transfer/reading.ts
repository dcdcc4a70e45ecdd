import { setImmediate } from 'node:timers/promises';
import { UserError } from '../../base/errors.js';
import { type ReadDate, readDate } from '../../core/notes/dates.js';
import type { Value } from '../../core/notes/properties.js';
import { ADVICE } from './advice.js';
import type { Archive, ArchiveFile } from './archive/archive.js';
import { Authors } from './authors.js';
import type { Permalink } from './old-address.js';
import type { Stage } from './pipeline/stage.js';
import type { Post } from './post.js';
import type { Place, Report, SkipReason } from './report.js';
import { streamText } from './text/decode.js';
import { jsonItems, parseJson } from './text/json.js';

/** What a format makes of one entry. */
export type Outcome = Post | SkipReason;

interface Options {
  timeZone: string;
  encoding?: string;
  asDrafts?: boolean;
  author?: string;
  permalink?: Permalink;
  /** Where temporary files may go. */
  scratchFolder: string;
  onPost(): void;
}

/** Carries a failure of the stage past the handlers that are there for failures of a file. */
class StageFailure extends Error {}

/** `14.03.2024` has one meaning, since no month is the 14th. `01.02.2024` has two, and stays to be refused. */
function yearFirst(text: string): string {
  const [written, first = '', second = '', year] = /^(\d\d?)[./-] ?(\d\d?)[./-] ?(\d{4})\b/.exec(text) ?? [];
  if (!written || (+first <= 12 && +second <= 12 && +first !== +second)) return text;
  return `${year}-${+first > 12 ? `${second}-${first}` : `${first}-${second}`}${text.slice(written.length)}`;
}

/** What a format is given to read an archive with. One entry's or file's failure is reported, and reading goes on. */
export class Reading {
  readonly encoding?: string;
  readonly permalink?: Permalink;
  readonly scratchFolder: string;
  readonly authors: Authors;

  constructor(
    readonly archive: Archive,
    readonly report: Report,
    private readonly stage: Stage,
    private readonly options: Options,
  ) {
    this.encoding = options.encoding;
    this.permalink = options.permalink;
    this.scratchFolder = options.scratchFolder;
    this.authors = new Authors(options.author);
  }

  has(key: string): boolean {
    return this.stage.has(key);
  }

  /** Makes a file of bytes that lie inside another, such as a database's. Returns its path. */
  hold(path: string, bytes: Buffer): string {
    this.archive.add({ path, size: bytes.length, modifiedAt: 0, read: this.stage.hold(bytes) });
    return path;
  }

  /** `convert` may name the post in `place` once it knows what to call it. */
  async take(place: Place, convert: (place: Place) => Outcome | Promise<Outcome>): Promise<void> {
    let outcome: Outcome;
    try {
      outcome = await convert(place);
    } catch (error) {
      return this.report.fail(place, error);
    }
    if (typeof outcome === 'string') return this.report.skip(outcome);
    if (!this.authors.admit(outcome.authors)) return this.report.skip('otherAuthor');
    const post = outcome.isPartial ? this.stage.feedItems.admit(outcome, place) : outcome;
    if (!post) return this.report.skip('repeated');
    if (this.has(post.origin.key)) return this.report.skip('alreadyImported');
    try {
      this.stage.add(post, place);
    } catch (cause) {
      throw new StageFailure('The stage failed', { cause });
    }
    this.options.onPost();
    // Reading never waits for anything, so without this the process would not hear that its server has stopped.
    if (this.stage.size % 1000 === 0) await setImmediate();
  }

  async inFile<T>(file: ArchiveFile, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof StageFailure) throw error.cause;
      this.report.fail({ file: file.path }, error);
      return undefined;
    }
  }

  /** Takes each item of the JSON list that follows `opening`. */
  async takeItems(file: ArchiveFile, opening: RegExp, convert: (item: Value, place: Place) => Outcome): Promise<void> {
    await this.inFile(file, async () => {
      let number = 0;
      for await (const text of jsonItems(streamText(this, file), opening)) {
        await this.take({ file: file.path, post: `entry ${++number}` }, (place) => convert(parseJson(text), place));
      }
    });
  }

  /** A date with no zone is in `zone`, or else in the site's, which the summary then says. */
  date(field: string, text: string, zone?: string): ReadDate {
    if (!text.trim()) throw new UserError(`It has no date: "${field}" is missing or empty.`);
    const { timeZone } = this.options;
    const date = readDate(field, yearFirst(text.trim()), zone ?? timeZone);
    if (!zone && !/\d:\d\d.*([+-]\d|[a-z](?<![ap]m))/i.test(text)) {
      this.report.notice(`Dates with no time zone were read in this site's zone, ${timeZone}.`);
    }
    return date;
  }

  /** For a post with no date. Its format makes it unlisted, since it has no true place in the timeline. */
  fileDate({ modifiedAt }: ArchiveFile, place: Place): ReadDate {
    this.report.warn(
      place,
      "It has no date, so it comes in unlisted, with its file's time. Edit the note to set both.",
    );
    const time = Math.min(modifiedAt, Date.now());
    return { time, text: new Date(time).toISOString() };
  }

  /** For a format that cannot mark what was not public. */
  suggestDrafts(why: string): void {
    if (!this.options.asDrafts)
      this.report.notice(`${why} To look through the posts first, ${ADVICE.lookFirst.command}.`);
  }
}
