import { counted } from '../../base/quantities.js';
import { SKIP_REASONS, type SkipReason, type Summary, type Warning } from './report.js';

const LABELS: Record<string, string> = {
  starpunk: 'a StarPunk export',
  twitter: 'a Twitter/X archive',
  mastodon: 'a Mastodon archive',
  microblog: 'a Micro.blog archive',
  wordpress: 'a WordPress export',
  blogger: 'a Blogger export',
  bear: 'a Bear export',
  bluesky: 'a Bluesky repository',
  ghost: 'a Ghost export',
  memos: 'a Memos database',
  feed: 'a feed',
  markdown: 'Markdown files',
};

export function formatLabel(name: string): string {
  return LABELS[name] ?? name;
}

function breakdown(counts: Record<string, number>, label: (name: string, count: number) => string): string {
  const parts = Object.entries(counts).map(([name, count]) => `${count.toLocaleString('en')} ${label(name, count)}`);
  return parts.length > 0 ? `: ${parts.join(', ')}` : '';
}

/** The outcome in a few sentences, for the terminal and the admin alike. */
export function summaryLines(summary: Summary): string[] {
  const { format, dryRun, imported, skipped, failed, media, responses, redirects, mended, importedAs, skippedAs } =
    summary;
  const added = (count: number, what: string): string =>
    count > 0 ? `${dryRun ? 'Would add' : 'Added'} ${counted(count, what)}.` : '';
  const states = breakdown(importedAs, (state) => (state === 'deleted' ? 'in the trash' : state));
  const reasons = breakdown(
    skippedAs,
    (reason, count) => SKIP_REASONS[reason as SkipReason].at(count === 1 ? 0 : -1) ?? reason,
  );
  return [
    `${dryRun ? 'Would import' : 'Imported'} ${counted(imported, 'post')} from ${formatLabel(format)}${states}.`,
    added(media, 'media file'),
    added(responses, 'response'),
    added(redirects, 'missing redirect'),
    mended > 0 ? `Gave ${counted(mended, 'unedited note')} what an earlier import left out.` : '',
    skipped > 0 ? `Skipped ${skipped.toLocaleString('en')}${reasons}.` : '',
    failed > 0 ? `${failed.toLocaleString('en')} failed.` : '',
    ...summary.notices,
    dryRun ? 'This was a dry run: nothing was written.' : '',
  ].filter(Boolean);
}

export function findingLine({ file, post, reason, count }: Warning): string {
  const alike = count ? ` There are ${(count - 1).toLocaleString('en')} more like it.` : '';
  return `${file}${post ? ` (${post})` : ''}: ${reason}${alike}`;
}

/** How many of `total` failures or warnings these lines do not stand for. */
export function unlisted(lines: Warning[], total: number): number {
  return lines.reduce((rest, { count = 1 }) => rest - count, total);
}
