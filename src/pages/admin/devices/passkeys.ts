import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { notFound, reportFailure } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { oneLine, shorten } from '../../../base/text.js';
import { MAX_PASSKEY_NAME_LENGTH, removePasskey, renamePasskey } from '../../../core/sessions/passkeys.js';
import { requireSession } from '../../../core/sessions/session.js';
import { closePasskeyOffer } from '../../../core/sessions/store.js';
import { redirectWithNotice } from '../frame/page.js';
import { deviceOf } from './device-name.js';

const LIST = '/admin/sessions';

const webauthn = () => import('../../../core/sessions/webauthn.js');

function cleanName(written: string): string {
  return shorten(oneLine(written), MAX_PASSKEY_NAME_LENGTH);
}

export async function sendOptions(context: Context, request: FastifyRequest): Promise<object> {
  return (await webauthn()).registrationOptions(context, requireSession(request));
}

export async function add(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const { body, headers } = request;
  const session = requireSession(request);
  const name = cleanName(field(body, 'name')) || cleanName(deviceOf(headers['user-agent'] ?? ''));
  const back = field(body, 'offered') ? '/admin' : LIST;
  try {
    await (await webauthn()).registerPasskey(context, session, field(body, 'credential'), name);
  } catch (error) {
    return redirectWithNotice(context, reply, back, { text: reportFailure(reply, error), tone: 'error' });
  }
  await db.write(() => closePasskeyOffer(db, session.id));
  return redirectWithNotice(context, reply, back, `The passkey “${name}” is added. From now on, one tap signs you in.`);
}

export async function decline({ db, urls }: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await db.write(() => closePasskeyOffer(db, requireSession(request).id));
  return reply.redirect(urls.path('/admin'), 303);
}

export async function rename(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const name = cleanName(field(request.body, 'name'));
  if (!name) return redirectWithNotice(context, reply, LIST, { text: 'A passkey needs a name.', tone: 'error' });
  if (!(await db.write(() => renamePasskey(db, Number(field(request.params, 'id')), name)))) throw notFound();
  return redirectWithNotice(context, reply, LIST, 'The passkey is renamed.');
}

export async function remove(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  await db.write(() => removePasskey(db, Number(field(request.params, 'id'))));
  return redirectWithNotice(context, reply, LIST, 'That passkey signs nobody in now. Delete it on its device too.');
}
