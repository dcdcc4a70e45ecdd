import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { counted } from '../../../base/quantities.js';
import { type SettingTexts, settingsOf, storeSettings } from '../../../core/settings/admin-settings.js';
import { federates, handleIn } from '../../../core/settings/fediverse.js';
import { countFollowers } from '../../../protocols/activitypub/stored/followers.js';
import { createIdentity, readIdentity, updateIdentity } from '../../../protocols/activitypub/stored/identity.js';
import { withdrawStranded } from '../../../protocols/activitypub/upkeep.js';
import { reportProblem } from '../frame/failure.js';
import { redirectWithNotice } from '../frame/page.js';
import { refusePrivateAddress, typedSettings } from '../settings/typed.js';
import { showOffer } from './offer.js';
import { ROUTE, showPage } from './page.js';

const LABELS = { FEDIVERSE_USERNAME: 'Your name', FEDIVERSE_DOMAIN: 'The domain' };
const FIELDS = { FEDIVERSE_USERNAME: 'username', FEDIVERSE_DOMAIN: 'domain' };

async function changesIn(context: Context, body: unknown): Promise<SettingTexts> {
  const changes = typedSettings(context, LABELS, (name) => field(body, FIELDS[name]));
  const { FEDIVERSE_USERNAME: username, FEDIVERSE_DOMAIN: domain } = changes;
  if (username === '') throw new InvalidInput('FEDIVERSE_USERNAME', 'Choose a name, such as ada.');
  if (domain) await refusePrivateAddress(context, 'FEDIVERSE_DOMAIN', `https://${domain}`);
  return changes;
}

function refuseRenaming({ db }: Context, handle: string): void {
  const [{ knownHandle }, followers] = [readIdentity(db), countFollowers(db)];
  if (handle === knownHandle || followers === 0) return;
  const risk = `The site has ${counted(followers, 'follower')} as ${knownHandle}. As ${handle} it may no longer reach them.`;
  throw new InvalidInput('confirm', `${risk} Go back to the former name, or tick the box and save again.`);
}

/** Turns the fediverse on, or changes the handle. Resolves to the handle. */
async function adoptHandle(context: Context, changes: SettingTexts, isConfirmed: boolean): Promise<string> {
  const { db } = context;
  const handle = handleIn(settingsOf(context, changes));
  // Every worker needs the key from the moment of the change.
  await createIdentity(context, handle);
  await db.write(() => {
    if (!isConfirmed) refuseRenaming(context, handle);
    storeSettings(context, changes);
    updateIdentity(db, { knownHandle: handle });
    withdrawStranded(context);
  });
  return handle;
}

export async function saveHandle(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { body } = request;
  try {
    const handle = await adoptHandle(context, await changesIn(context, body), field(body, 'confirm') !== '');
    return redirectWithNotice(context, reply, ROUTE, `The site is now ${handle}. Your home page shows it.`);
  } catch (error) {
    const problem = reportProblem(reply, error);
    if (!federates(context)) return showOffer(context, request, reply, problem);
    return showPage(context, request, reply, { action: 'handle', account: '', problem });
  }
}

export async function turnOff(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { config, db } = context;
  const fixedBy = config.origins.FEDIVERSE_USERNAME;
  if (fixedBy) throw new InvalidInput('username', `It is kept on by FEDIVERSE_USERNAME in ${fixedBy}.`);
  await db.write(() => storeSettings(context, { FEDIVERSE_USERNAME: '', FEDIVERSE_DOMAIN: '' }));
  return redirectWithNotice(context, reply, ROUTE, 'The fediverse is off.');
}
