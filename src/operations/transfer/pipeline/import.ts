import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import iconv from 'iconv-lite';
import type { Context } from '../../../base/context.js';
import { InvalidInput, Unavailable } from '../../../base/errors.js';
import { describeFailure } from '../../../base/http/errors.js';
import { readTimeZone } from '../../../core/settings/store.js';
import { ADVICE } from '../advice.js';
import type { Archive } from '../archive/archive.js';
import { Scratch } from '../archive/bytes.js';
import { withArchive } from '../archive/open.js';
import { passedOverNotice } from '../formats/choose.js';
import { detectFormat } from '../formats/detect.js';
import {
  restoreAddresses,
  restoreCards,
  restoreFile,
  restoreFollowing,
  restorePosters,
  restoreRules,
  restoreSettings,
} from '../formats/starpunk/restore.js';
import { readPermalink } from '../old-address.js';
import { Reading } from '../reading.js';
import { Report, type Summary } from '../report.js';
import { requireSiteTables } from '../site-tables.js';
import { LinksBetweenPosts } from './between-posts.js';
import { MediaImport } from './media.js';
import { Stage } from './stage.js';
import { storePosts } from './store-posts.js';

export interface ImportOptions {
  dryRun?: boolean;
  asDrafts?: boolean;
  fetchMedia?: boolean;
  /** For files that are not Unicode. */
  encoding?: string;
  /** The pattern of the old addresses, where the files do not tell it. */
  permalink?: string;
  /** Whose posts to take. */
  author?: string;
}

export interface Progress {
  done: number;
  /** Undefined while the archive is being read. `done` is then the number of posts found so far. */
  total?: number;
}

interface Run extends ImportOptions {
  onProgress?(progress: Progress): void;
}

/** The system's folder may be held in memory, so it is only used when ours must not be touched. */
function scratchFolderOf({ config }: Context, { dryRun }: Run): string {
  return dryRun ? tmpdir() : config.DATA_DIR;
}

async function importArchive(context: Context, archive: Archive, stage: Stage, run: Run): Promise<Summary> {
  const report = new Report(run.dryRun ?? false);
  const { format, files, passedOver = [] } = await detectFormat(archive);
  report.summary.format = format.name;
  for (const other of passedOver) report.notice(passedOverNotice(other));
  for (const file of archive.ignored)
    report.warn({ file }, 'It is a link, or leads out of the archive, and was not read.');
  const progress: Progress = { done: 0 };
  const onPost = (): void => run.onProgress?.({ ...progress, done: ++progress.done });

  const permalink = run.permalink ? readPermalink(run.permalink) : undefined;
  if (permalink && !format.takesPermalink)
    report.notice(`${ADVICE.unusedPattern.command}: it is for Markdown sites, Ghost and Bear.`);
  const settings = { permalink, timeZone: readTimeZone(context.db), scratchFolder: scratchFolderOf(context, run) };
  const reading = new Reading(archive, report, stage, { ...run, ...settings, onPost });
  const parts = await format.read(reading, files);
  const question = reading.authors.question();
  if (question && !format.takesEveryone) throw new InvalidInput('author', `${question} Nothing was imported.`);
  if (question) report.notice(`Everyone's posts were taken. ${question}`);
  Object.assign(progress, { done: 0, total: stage.size + (parts?.media.length ?? 0) });
  if (parts) {
    // Before the notes, which are rendered with their photos' sizes and counted in the site's time zone.
    for (const file of parts.media) await restoreFile(context, report, file).then(onPost);
    await restorePosters(context, report, parts);
    await restoreAddresses(context, report, parts);
    await restoreCards(context, report, parts);
    await restoreSettings(context, report, parts);
    await restoreRules(context, report, parts);
    await restoreFollowing(context, report, parts);
  }
  const media = new MediaImport(context, archive, report, run);
  const between = new LinksBetweenPosts(context, stage);
  await storePosts({ context, report, stage, media, between, asDrafts: run.asDrafts, onPost });
  return report.finish();
}

/** Imports the archive, folder or file at `path`. It reads and renders synchronously, so it needs its own process. */
export async function importPath(context: Context, path: string, run: Run = {}): Promise<Summary> {
  requireSiteTables(context);
  if (run.encoding && !iconv.encodingExists(run.encoding)) {
    throw new InvalidInput('encoding', `"${run.encoding}" is not an encoding, such as windows-1251 or shift_jis.`);
  }
  // Left alone, V8 lets garbage grow to three times what is in use, which is the list of all files and posts.
  setFlagsFromString('--heap-growing-percent=50');
  const folder = scratchFolderOf(context, run);
  mkdirSync(folder, { recursive: true });
  let scratch: Scratch | undefined;
  try {
    scratch = new Scratch(folder);
    const stage = new Stage(scratch);
    return await withArchive(path, folder, (archive) => importArchive(context, archive, stage, run));
  } catch (cause) {
    const { status, message } = describeFailure(cause);
    if (status !== 503) throw cause;
    const reason = message.replace(/ Nothing was saved.*/, '');
    throw new Unavailable(`${reason} What has come in is kept. Import again to go on from there.`, { cause });
  } finally {
    scratch?.close();
  }
}
