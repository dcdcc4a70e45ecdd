import { existsSync } from 'node:fs';
import { loadConfig } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import { UserError } from '../../base/errors.js';
import { publicJson } from '../../base/public-json.js';
import { MAX_LISTED } from '../../operations/transfer/limits.js';
import type { ImportOptions, Progress } from '../../operations/transfer/pipeline/import.js';
import type { Finding, Summary } from '../../operations/transfer/report.js';
import { findingLine, summaryLines, unlisted } from '../../operations/transfer/summary.js';
import type { Command } from './command.js';
import { isSiteMislaid, withSite } from './with-site.js';

const SHOWN_WARNINGS = 20;

async function importWithBar(context: Context, path: string, options: ImportOptions): Promise<Summary> {
  const { importPath } = await import('../../operations/transfer/pipeline/import.js');
  if (!process.stderr.isTTY) return importPath(context, path, options);
  const { default: bars } = await import('cli-progress');
  const bar = new bars.SingleBar(
    {
      stream: process.stderr,
      clearOnComplete: true,
      // Left alone, a terminal needs no mending after Ctrl-C.
      linewrap: true,
      format: (look, { progress, value, total }, { isReading }) =>
        isReading ? `Reading: ${value} posts` : `${bars.Format.BarFormat(progress, look)} ${value}/${total}`,
    },
    bars.Presets.shades_classic,
  );
  const onProgress = ({ done, total }: Progress): void => {
    bar.setTotal(total ?? Number.MAX_SAFE_INTEGER);
    bar.update(done, { isReading: total === undefined });
  };
  bar.start(1, 0, { isReading: true });
  return importPath(context, path, { ...options, onProgress }).finally(() => bar.stop());
}

function list(heading: string, findings: Finding[], count: number): string[] {
  const rest = unlisted(findings, count);
  const more = rest > 0 ? [`  and ${rest} more`] : [];
  return count > 0 ? ['', heading, ...findings.map((finding) => `  ${findingLine(finding)}`), ...more] : [];
}

function describe(summary: Summary): string {
  const warnings = list('Warnings (--json lists more):', summary.warnings.slice(0, SHOWN_WARNINGS), summary.warned);
  return [...summaryLines(summary), ...warnings, ...list('Failed:', summary.failures, summary.failed)].join('\n');
}

/** A program reads one entry for each warning. The first of every cause comes before the rest, so that none is buried. */
function withEachWarning(summary: Summary): Summary {
  const firsts = summary.warnings.map(({ count: _, others: __, ...finding }) => finding);
  const rest = summary.warnings.flatMap(({ others = [] }) => others);
  return { ...summary, warnings: [...firsts, ...rest].slice(0, MAX_LISTED) };
}

export const command: Command = {
  help: `Usage: starpunk import PATH [--dry-run] [--as-drafts] [--fetch-media] [--permalink PATTERN] [--author NAME]
                           [--encoding NAME] [--json]

Brings in an export of Twitter/X, Mastodon, Bluesky, Micro.blog, WordPress, Blogger, Ghost, Bear, Memos or StarPunk,
a Markdown site (Hugo, Jekyll, Eleventy, Hexo, Zola, Astro, Pelican, Indiekit), or an RSS, Atom or JSON Feed file.
PATH is a .zip, .tar, .tar.gz, folder or single file.

The server can keep running. Running it again adds only what is missing, so repeat an import that was interrupted.

  --dry-run            Check everything and write nothing
  --as-drafts          Bring every post in as a draft
  --fetch-media        Download the photos, video and audio that the archive only links to
  --permalink PATTERN  The old addresses, where the files do not tell them, such as /:year/:month/:slug/
  --author NAME        Whose posts, where the file holds several people's. "*" is everyone
  --encoding NAME      The code page of files that are not Unicode, such as windows-1251
  --json               Print the summary as JSON

The exit code is 1 if any post failed. The others have come in all the same.`,
  options: {
    'dry-run': { type: 'boolean' },
    'as-drafts': { type: 'boolean' },
    'fetch-media': { type: 'boolean' },
    permalink: { type: 'string' },
    author: { type: 'string' },
    encoding: { type: 'string' },
    json: { type: 'boolean' },
  },
  arity: [1, 1],

  async run({ positionals: [path = ''], flags }) {
    if (!existsSync(path)) throw new UserError(`There is no file or folder at ${path}.`);
    const text = (name: string): string | undefined => (typeof flags[name] === 'string' ? flags[name] : undefined);
    const options = {
      dryRun: flags['dry-run'] === true,
      asDrafts: flags['as-drafts'] === true,
      fetchMedia: flags['fetch-media'] === true,
      permalink: text('permalink'),
      author: text('author'),
      encoding: text('encoding'),
    };
    const work = (context: Context): Promise<Summary> => importWithBar(context, path, options);
    const { withDrySite } = await import('../../operations/transfer/pipeline/dry-site.js');
    const config = loadConfig();
    if (!options.dryRun && isSiteMislaid(config))
      console.error(`There was no site yet. Making one in ${config.DATA_DIR}`);
    const summary = await (options.dryRun ? withDrySite : withSite)(config, work);
    console.log(flags.json ? publicJson(withEachWarning(summary)) : describe(summary));
    return summary.failed > 0 ? 1 : 0;
  },
};
