import { loadConfig } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import { UserError } from '../../base/errors.js';
import { publicJson } from '../../base/public-json.js';
import { readToken } from '../../operations/doctor/token-input.js';
import { blueskyAccount } from '../../protocols/syndication/bluesky/connect.js';
import { connectAccount } from '../../protocols/syndication/connections.js';
import { SCOPES } from '../../protocols/syndication/mastodon/client.js';
import { mastodonAccount } from '../../protocols/syndication/mastodon/connect.js';
import { setDefault } from '../../protocols/syndication/service/accounts.js';
import { listTargets } from '../../protocols/syndication/targets.js';
import type { Command, Invocation } from './command.js';
import { isSiteMislaid, requireSite, withSite } from './with-site.js';

const USAGE = 'Usage: starpunk connect [mastodon URL | bluesky HANDLE [--service URL]] [--default]';

function list({ db }: Context, asJson: boolean): string {
  const accounts = listTargets(db);
  if (asJson) return publicJson({ accounts });
  const lines = accounts.map(({ service, name, uid, isDefault, trouble }) =>
    [`${service.padEnd(8)}  ${name}  ${uid}${isDefault ? '  (default)' : ''}`, ...(trouble ? [trouble] : [])].join(
      '\n  ',
    ),
  );
  return lines.join('\n') || 'No account is connected. See "starpunk connect --help".';
}

async function connect(context: Context, { positionals: [service, address = ''], flags }: Invocation): Promise<string> {
  const { db } = context;
  const secret = (await readToken(true, service === 'mastodon' ? 'token' : 'app password')) ?? '';
  const account = await (service === 'mastodon'
    ? mastodonAccount(context, address, secret)
    : blueskyAccount(context, address, secret, String(flags.service ?? '')));
  await connectAccount(db, account);
  if (flags.default) await db.write(() => setDefault(db, account.uid, true));
  return `Connected ${account.name}. Apps know it as ${account.uid}`;
}

export const command: Command = {
  help: `${USAGE}

Connects an account that notes can be copied to. Alone, it lists the accounts.
The token or app password is asked for, or read from standard input.
A Mastodon token needs these scopes: ${SCOPES}

  --service URL  The Bluesky server (PDS), if it cannot be found from the handle
  --default      Tick the account for each new note in the editor
  --json         Print the list as JSON`,
  options: { service: { type: 'string' }, default: { type: 'boolean' }, json: { type: 'boolean' } },
  arity: [0, 2],

  async run(invocation) {
    const { positionals, flags } = invocation;
    const [service, address] = positionals;
    const isKnown = service === 'bluesky' || (service === 'mastodon' && flags.service === undefined);
    if (service === undefined ? flags.service || flags.default : !isKnown || !address) throw new UserError(USAGE);
    const config = loadConfig();
    if (isSiteMislaid(config)) requireSite(config);
    const work = async (context: Context) =>
      service ? connect(context, invocation) : list(context, flags.json === true);
    console.log(await withSite(config, work));
    return 0;
  },
};
