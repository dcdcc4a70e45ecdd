import { existsSync } from 'node:fs';
import type { Config } from '../../base/config/config.js';
import { Db } from '../../base/db/db.js';
import { openToInspect } from '../../base/db/migrate/status.js';
import { tableExists } from '../../base/db/open.js';
import { UserError } from '../../base/errors.js';
import { Stopwatch } from '../../base/stopwatch.js';
import { BlueskyClient } from '../../protocols/syndication/bluesky/client.js';
import { countFailedCopies } from '../../protocols/syndication/copies.js';
import { MastodonClient } from '../../protocols/syndication/mastodon/client.js';
import { type Account, findAccount } from '../../protocols/syndication/service/accounts.js';
import { Refusal } from '../../protocols/syndication/service/requests.js';
import { listTargets } from '../../protocols/syndication/targets.js';
import { type Finding, failure, ok, warning } from './finding.js';

const WAIT_MS = 10_000;

function storedAccounts({ DATABASE_PATH }: Config): { account: Account; failed: number }[] {
  if (!existsSync(DATABASE_PATH)) return [];
  const connection = openToInspect(DATABASE_PATH);
  try {
    const db = new Db(connection, new Stopwatch());
    const targets = tableExists(connection, 'accounts') ? listTargets(db) : [];
    const accounts = targets.flatMap(({ uid }) => findAccount(db, uid) ?? []);
    return accounts.map((account) => ({ account, failed: countFailedCopies(db, account.uid) }));
  } finally {
    connection.close();
  }
}

async function checkAccount(config: Config, account: Account): Promise<Finding> {
  const { name, service, server, trouble } = account;
  try {
    await new (service === 'mastodon' ? MastodonClient : BlueskyClient)(
      { config },
      account,
      AbortSignal.timeout(WAIT_MS),
    ).check();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (!(error instanceof Refusal)) {
      return warning('accounts', `${name} could not be checked. ${error.message}`, 'Copies are tried again for a day.');
    }
    const command = `starpunk connect ${service} ${service === 'mastodon' ? server : name.slice(1)}`;
    return failure('accounts', `${name} is turned away. ${error.message}`, 'To connect it again from the shell:', [
      command,
    ]);
  }
  if (!trouble) return ok('accounts', `${name} is connected.`);
  return warning(
    'accounts',
    `${name} is let in now, but the last job was refused. ${trouble}`,
    'Retry it under Deliveries.',
  );
}

/** Asks each connected service whether it still lets its account in. With no account, there is no finding. */
export async function checkAccounts(config: Config): Promise<Finding[]> {
  const checks = storedAccounts(config).map(async ({ account, failed }) => {
    const copies = `${failed} ${failed === 1 ? 'copy' : 'copies'} on ${account.name} could not be made, edited or deleted.`;
    const advice = 'Settings, Deliveries says why, and can retry.';
    return [await checkAccount(config, account), ...(failed > 0 ? [warning('accounts', copies, advice)] : [])];
  });
  return (await Promise.all(checks)).flat();
}
