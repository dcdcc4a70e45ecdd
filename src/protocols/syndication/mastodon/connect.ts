import { hash } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { oneLine } from '../../../base/text.js';
import { hashToken, newToken } from '../../../base/tokens.js';
import type { Account } from '../service/accounts.js';
import { textAt } from '../service/json.js';
import { absentOn, ask, checkedSecret, requiredText, type Site, serverOf } from '../service/requests.js';
import { SCOPES } from './client.js';
import { describeServer, limitsIn } from './limits.js';

const AUTHORIZATION_MS = 30 * 60_000;
const CALLBACK = '/admin/accounts/mastodon/callback';

/** The account that a token belongs to. */
export async function mastodonAccount(site: Site, address: string, typed: string): Promise<Account> {
  const [server, token] = [serverOf('server', address), checkedSecret('token', typed)];
  const headers = { authorization: `Bearer ${token}` };
  const { json } = await ask(site, `${server}/api/v1/accounts/verify_credentials`, { headers }, [token]);
  const [remoteId, username] = [requiredText(json, 'id'), oneLine(requiredText(json, 'username'))];
  const instance = await describeServer(site, server, token);
  const page = textAt(json, 'url');
  // No server can take the place of an account on another.
  const isOwnPage = isWebUrl(page) && new URL(page).origin === server;
  const uid = isOwnPage ? new URL(page).href : `${server}/@${encodeURIComponent(username)}`;
  const domain = oneLine(textAt(instance, 'domain')) || new URL(server).host;
  const name = `@${username}@${domain}`;
  return {
    uid,
    service: 'mastodon',
    name,
    server,
    remoteId,
    limits: limitsIn(instance),
    secrets: { token },
    trouble: '',
  };
}

interface Pending {
  server: string;
  clientId: string;
  clientSecret: string;
  verifier: string;
}

/** Only the session that began it can end it. */
function keyOf(state: string, session: string): string {
  return hashToken(JSON.stringify([state, session]));
}

/** Registers the site as an app. Resolves to the page on which the owner lets it in. */
export async function beginAuthorization(context: Context, address: string, session: string): Promise<string> {
  const { db, urls } = context;
  const server = serverOf('server', address);
  const redirect = urls.absolute(CALLBACK);
  const form = { client_name: 'StarPunk', redirect_uris: redirect, scopes: SCOPES, website: urls.home };
  const app = await ask(context, `${server}/api/v1/apps`, { form, redirects: 0 }).catch(absentOn(404, 405));
  if (!app)
    throw new InvalidInput('server', `${server} is not a Mastodon server. Give the address that you sign in at.`);
  const [clientId, clientSecret] = [requiredText(app.json, 'client_id'), requiredText(app.json, 'client_secret')];
  const [state, verifier] = [newToken(), newToken()];
  await db.write(() => {
    db.run('DELETE FROM account_authorizations WHERE expires_at < ?', Date.now());
    const pending = JSON.stringify({ server, clientId, clientSecret, verifier } satisfies Pending);
    db.run(
      'INSERT INTO account_authorizations VALUES (?, ?, ?)',
      keyOf(state, session),
      Date.now() + AUTHORIZATION_MS,
      pending,
    );
  });
  const query = new URLSearchParams({
    response_type: 'code',
    client_id: clientId,
    redirect_uri: redirect,
    scope: SCOPES,
    state,
    code_challenge: hash('sha256', verifier, 'base64url'),
    code_challenge_method: 'S256',
  });
  return `${server}/oauth/authorize?${query}`;
}

export async function endAuthorization(
  context: Context,
  state: string,
  code: string,
  session: string,
): Promise<Account> {
  const { db, urls } = context;
  const sql = 'DELETE FROM account_authorizations WHERE state = ? AND expires_at > ? RETURNING pending';
  const row = await db.write(() => db.get<{ pending: string }>(sql, keyOf(state, session), Date.now()));
  if (!row) throw new InvalidInput('server', 'That request has expired, or was not made in this browser. Try again.');
  if (!code) throw new InvalidInput('server', 'The server did not grant access, so nothing was connected.');
  const { server, clientId, clientSecret, verifier }: Pending = JSON.parse(row.pending);
  const form = {
    grant_type: 'authorization_code',
    code,
    client_id: clientId,
    client_secret: clientSecret,
    redirect_uri: urls.absolute(CALLBACK),
    code_verifier: verifier,
  };
  const { json } = await ask(context, `${server}/oauth/token`, { form }, [code, clientSecret, verifier]);
  return mastodonAccount(context, server, requiredText(json, 'access_token'));
}
