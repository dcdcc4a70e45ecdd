import { loadConfig } from '../../base/config/config.js';
import type { Db } from '../../base/db/db.js';
import { UserError } from '../../base/errors.js';
import { publicJson } from '../../base/public-json.js';
import type { Source } from '../../core/following/source.js';
import { listSources } from '../../core/following/store.js';
import { unfollow } from '../../operations/following/following.js';
import { meantBy } from '../../operations/following/matching.js';
import { type SortedList, sortList } from '../../operations/transfer/following/adding.js';
import type { Command } from './command.js';
import { failuresOf, listIn, printFailures, sourceJson, sourceLine } from './following-arguments.js';
import { requireSite, withSite } from './with-site.js';

async function sourcesIn(db: Db, what: string): Promise<Pick<SortedList, 'known' | 'failures'>> {
  const lines = await listIn(what);
  if (lines) return sortList(db, lines);
  const known = meantBy(listSources(db), what);
  if (known.length === 0) throw new UserError('You do not follow that. "starpunk follow" lists whom you do.');
  if (known.length > 1) throw new UserError(`That fits several. Name one: ${known.map(sourceLine).join(', ')}`);
  return { known, failures: [] };
}

export const command: Command = {
  help: `Usage: starpunk unfollow WHAT... [--json]

Stops following each WHAT: a handle, address or name, as "starpunk follow" lists them, or everyone in an OPML or CSV
file. The server can keep running. It tells the accounts, at once or when it is next started.

  --json  Print what was removed as JSON

The exit code is 1 if anything could not be used. The rest is unfollowed all the same.`,
  options: { json: { type: 'boolean' } },
  arity: [1, Number.POSITIVE_INFINITY],

  async run({ positionals, flags }) {
    const config = loadConfig();
    requireSite(config);
    const removed: Source[] = [];
    const failures = await withSite(config, (context) =>
      failuresOf(positionals, async (what) => {
        const found = await sourcesIn(context.db, what);
        await unfollow(context, found.known);
        removed.push(...found.known);
        return found.failures;
      }),
    );
    const lines = removed.map((source) => `Unfollowed ${sourceLine(source)}.`);
    console.log(
      flags.json
        ? publicJson({ removed: removed.map(sourceJson), failures })
        : lines.join('\n') || 'Nobody was unfollowed.',
    );
    return printFailures(failures);
  },
};
