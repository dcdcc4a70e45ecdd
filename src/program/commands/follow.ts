import { loadConfig } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import { UserError } from '../../base/errors.js';
import { publicJson } from '../../base/public-json.js';
import { oneLine } from '../../base/text.js';
import { listSources } from '../../core/following/store.js';
import { findChoices } from '../../operations/following/finding.js';
import { follow } from '../../operations/following/following.js';
import { followList, type Outcome, summaryOf } from '../../operations/following/lists.js';
import { listStandings } from '../../operations/following/standing.js';
import { LIST_FILES } from '../../operations/transfer/following/writing.js';
import type { Command } from './command.js';
import { failuresOf, listIn, printFailures, sourceJson, sourceLine } from './following-arguments.js';
import { requireSite, withSite } from './with-site.js';

const USAGE = 'Usage: starpunk follow [WHAT... | --opml | --csv] [--json]';

function listing(context: Context, asJson: boolean): string {
  const standings = listStandings(context);
  if (asJson) {
    return publicJson({
      following: standings.map(({ source, trouble }) => ({ ...sourceJson(source), trouble: trouble?.advice })),
    });
  }
  const lines = standings.map(({ source, marks, trouble }) => {
    const line = [source.kind.padEnd(7), sourceLine(source), ...marks.map((mark) => `[${mark}]`)].join('  ');
    return trouble ? `${line}\n  ${trouble.label}: ${oneLine(trouble.advice)}` : line;
  });
  return lines.join('\n') || 'You follow nobody. See "starpunk follow --help".';
}

async function followOne(context: Context, what: string, tell: (line: string) => void): Promise<Outcome> {
  const lines = await listIn(what);
  if (lines) return followList(context, lines);
  const { choices, lacksFediverse } = await findChoices(context, what);
  const followed = choices.find((choice) => choice.followed)?.followed;
  if (followed?.state === 'following') return { added: [], known: [followed], failures: [], unasked: 0 };
  const [best, ...others] = choices;
  const source = await follow(context, best.source);
  tell(`${source.kind === 'feed' ? 'Following' : 'Asking to follow'} ${sourceLine(source)}.`);
  if (lacksFediverse) tell('  That is its feed. To follow the account, turn the fediverse on in the admin.');
  for (const other of others) tell(`  It also has ${oneLine(other.source.address)}`);
  return { added: followed ? [] : [source], known: followed ? [source] : [], failures: [], unasked: 0 };
}

async function followAll(context: Context, all: string[], asJson: boolean): Promise<number> {
  const total: Outcome = { added: [], known: [], failures: [], unasked: 0 };
  total.failures = await failuresOf(all, async (what) => {
    const { added, known, failures, unasked } = await followOne(context, what, asJson ? () => {} : console.log);
    total.added.push(...added);
    total.known.push(...known);
    total.unasked += unasked;
    return failures;
  });
  const { added, known, failures } = total;
  console.log(
    asJson ? publicJson({ added: added.map(sourceJson), known: known.map(sourceJson), failures }) : summaryOf(total),
  );
  return printFailures(failures);
}

export const command: Command = {
  help: `${USAGE}

Follows each WHAT: a handle, the address of a site, feed, account, Bluesky profile or YouTube channel, an OPML file or
Mastodon's CSV. Where a site offers several ways, it takes the recommended one. Alone, it lists whom you follow.

The server can keep running. It reads the feeds of a list and asks the accounts, at once or when it is next started.

  --opml  Print the feeds as OPML
  --csv   Print the accounts as Mastodon's CSV
  --json  Print the list, or what was added, as JSON

The exit code is 1 if anything could not be used. The rest is followed all the same.`,
  options: { opml: { type: 'boolean' }, csv: { type: 'boolean' }, json: { type: 'boolean' } },
  arity: [0, Number.POSITIVE_INFINITY],

  async run({ positionals, flags }) {
    const file = LIST_FILES.find(({ name }) => flags[name.replace('following.', '')]);
    if (file && positionals.length + Object.keys(flags).length > 1) throw new UserError(USAGE);
    const config = loadConfig();
    requireSite(config);
    return withSite(config, async (context) => {
      if (positionals.length > 0) return followAll(context, positionals, flags.json === true);
      if (file) process.stdout.write(file.write(listSources(context.db, file.kind)));
      else console.log(listing(context, flags.json === true));
      return 0;
    });
  },
};
