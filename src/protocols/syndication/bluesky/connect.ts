import { Resolver } from 'node:dns/promises';
import { domainToASCII } from 'node:url';
import { InvalidInput, UserError } from '../../../base/errors.js';
import { fetchOutbound } from '../../../base/http/outbound/fetch.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { oneLine } from '../../../base/text.js';
import type { Account } from '../service/accounts.js';
import { listAt, textAt, valueAt } from '../service/json.js';
import { ask, checkedSecret, requiredText, type Site, serverOf } from '../service/requests.js';
import { createSession, tokensIn } from './client.js';
import { WEB_APP } from './pages.js';

const DID = /^did:(plc:[a-z2-7]{24}|web:[a-z\d.-]+(%3A\d+)?)$/;
const HANDLE = /^([a-z\d]([a-z\d-]*[a-z\d])?\.)+[a-z]([a-z\d-]*[a-z\d])?$/;

/** Where the network keeps who is who. */
interface Directories {
  textRecords(name: string): Promise<string[][]>;
  wellKnown(handle: string): string;
  plc: string;
}

const PUBLIC: Directories = {
  textRecords: (name) => new Resolver({ timeout: 3000, tries: 2 }).resolveTxt(name),
  wellKnown: (handle) => `https://${handle}/.well-known/atproto-did`,
  plc: 'https://plc.directory',
};

function handleIn(typed: string): string {
  const handle = domainToASCII(
    typed
      .replace(/\p{Cf}/gu, '')
      .trim()
      .replace(/^(@|https:\/\/bsky\.app\/profile\/)|\/$/g, ''),
  );
  if (handle.length <= 253 && HANDLE.test(handle)) return handle;
  throw new InvalidInput('handle', 'That is not a Bluesky handle. It looks like ada.bsky.social.');
}

async function findDid(site: Site, handle: string, directories: Directories): Promise<string | undefined> {
  const records = await directories.textRecords(`_atproto.${handle}`).catch(() => []);
  const named = records.map((parts) => /^did=(.*)/.exec(parts.join(''))?.[1] ?? '').find((did) => DID.test(did));
  if (named) return named;
  const answer = await fetchOutbound(site, directories.wellKnown(handle)).catch(() => undefined);
  const did = answer?.status === 200 ? answer.body.toString().trim() : '';
  return DID.test(did) ? did : undefined;
}

function pdsIn(document: unknown): string | undefined {
  const service = listAt(document, 'service').find((each) => textAt(each, 'id').endsWith('#atproto_pds'));
  const endpoint = textAt(service, 'serviceEndpoint');
  return isWebUrl(endpoint) ? new URL(endpoint).origin : undefined;
}

/** The server that holds a handle's account. The account has to name the handle back before it gets a password. */
export async function findPds(site: Site, handle: string, directories = PUBLIC): Promise<string> {
  const did = await findDid(site, handle, directories);
  if (!did)
    throw new InvalidInput('handle', `No account was found for ${handle}. Check the handle, or name its server.`);
  const host = did.startsWith('did:web:') && decodeURIComponent(did.slice('did:web:'.length));
  const { json } = await ask(site, host ? `https://${host}/.well-known/did.json` : `${directories.plc}/${did}`, {});
  const isNamedBack = listAt(json, 'alsoKnownAs').some((name) => textAt(name, '').toLowerCase() === `at://${handle}`);
  const pds = isNamedBack && textAt(json, 'id') === did ? pdsIn(json) : undefined;
  if (!pds) throw new InvalidInput('handle', `${handle} points to an account that does not go by that handle.`);
  return pds;
}

/** The token says which kind of password made it. */
function isMainPassword(token: string): boolean {
  return /"scope":\s*"com\.atproto\.access"/.test(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString());
}

/** Signs in at `service`, or with none at the server that the handle leads to. */
export async function blueskyAccount(site: Site, typed: string, typedPassword: string, service = ''): Promise<Account> {
  const [handle, appPassword] = [handleIn(typed), checkedSecret('password', typedPassword)];
  const entry = service.trim() ? serverOf('service', service) : await findPds(site, handle);
  const session = await createSession(site, entry, handle, appPassword);
  const [did, tokens] = [requiredText(session, 'did'), tokensIn(session)];
  if (!/^did:[a-z]+:[\w.:%-]+$/.test(did)) throw new UserError(`${entry} is not a Bluesky server.`);
  if (isMainPassword(tokens.token)) {
    const advice = 'Make an app password in Bluesky, under Settings, Privacy and security, App passwords.';
    throw new InvalidInput('password', `That is the account's own password, which is not stored here. ${advice}`);
  }
  return {
    uid: `${WEB_APP}/profile/${did}`,
    service: 'bluesky',
    name: `@${oneLine(textAt(session, 'handle')) || handle}`,
    // bsky.social only signs in, and names the server that holds the account.
    server: pdsIn(valueAt(session, 'didDoc')) ?? entry,
    remoteId: did,
    limits: {},
    secrets: { ...tokens, appPassword },
    trouble: '',
  };
}
