import type { FastifyReply, FastifyRequest } from 'fastify';
import { insecurityOf, TOKEN_ADDRESSES } from '../../../base/config/config.js';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { handOver, waysInThrough } from '../../../core/sessions/handover.js';
import { requireSession } from '../../../core/sessions/session.js';
import { type SettingTexts, settingOf, settingsOf } from '../../../core/settings/admin-settings.js';
import { refreshProviderLinks } from '../../../protocols/indieauth/advertised.js';
import { changeOwnerSettings } from '../../../protocols/indieauth/change.js';
import { reportProblem } from '../frame/failure.js';
import { redirectWithNotice } from '../frame/page.js';
import { refusePrivateAddress, typedSettings } from '../settings/typed.js';
import { SECRET, showApps } from './page.js';

const LABELS = {
  ADMIN_ME: 'Your address',
  INDIEAUTH_METADATA_URL: 'The metadata address',
  INDIEAUTH_AUTHORIZATION_URL: 'The authorization endpoint',
  INDIEAUTH_TOKEN_URL: 'The token endpoint',
  [SECRET]: 'The secret',
};

async function changesIn(context: Context, body: unknown): Promise<SettingTexts> {
  const changes = typedSettings(context, LABELS, (name) => field(body, name));
  const [before, after] = [settingsOf(context), settingsOf(context, changes)];
  const changed = TOKEN_ADDRESSES.filter((name) => after[name] !== before[name]);
  for (const name of changed) {
    const address = after[name];
    const demand = !after.DEV_MODE && insecurityOf(name, address);
    if (demand) throw new InvalidInput(name, `${LABELS[name]} must be ${demand}.`);
    // The site never asks itself, and may know its own name as a private address.
    const isOwn = name === 'ADMIN_ME' && context.urls.routeOf(address ?? '') === '/';
    if (address && !isOwn) await refusePrivateAddress(context, name, address);
  }
  // An empty field keeps the secret, but only for the provider that it was given for.
  if (!changes[SECRET] && changed.length === 0 && !field(body, 'forget-secret')) delete changes[SECRET];
  return changes;
}

/** Inside the write. Sessions and passkeys that rest on the former address end or stay, as the owner has to say. */
function applyChanges(context: Context, request: FastifyRequest, changes: SettingTexts): void {
  const { db } = context;
  const [from, to = null] = [settingOf(context, 'ADMIN_ME'), settingOf(context, 'ADMIN_ME', changes)];
  if (from && from !== to) {
    const [sessionId, others] = [requireSession(request).id, field(request.body, 'others')];
    const { sessions, passkeys } = waysInThrough(db, from, sessionId);
    if (sessions + passkeys > 0 && others !== 'keep' && others !== 'end') {
      throw new InvalidInput('others', `Nothing is saved yet. Say what becomes of the ways in that rest on ${from}`);
    }
    handOver(db, { from, to, sessionId, keepsOthers: others === 'keep' });
  }
  changeOwnerSettings(context, changes);
}

export async function saveApps(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  try {
    const changes = await changesIn(context, request.body);
    await context.db.write(() => applyChanges(context, request, changes));
  } catch (error) {
    return showApps(context, request, reply, reportProblem(reply, error));
  }
  await refreshProviderLinks(context);
  const me = settingOf(context, 'ADMIN_ME');
  context.log.info({ event: 'owner_saved', me, ip: request.ip }, 'The settings for apps were saved');
  const notice = me ? `Saved. In an app, sign in as ${me}` : 'Saved. No app can post, and no provider signs anyone in.';
  return redirectWithNotice(context, reply, '/admin/apps', notice);
}
