import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { removeAllLinks } from '../../../core/sessions/links.js';
import {
  listPasskeys,
  MAX_PASSKEY_NAME_LENGTH,
  passkeyObstacle,
  whyUnusable,
} from '../../../core/sessions/passkeys.js';
import { sessionOf } from '../../../core/sessions/session.js';
import { activeSessions, removeAllSessions } from '../../../core/sessions/store.js';
import { settingsOf } from '../../../core/settings/admin-settings.js';
import { removeAllDevices } from '../../../protocols/notifications/stored/devices.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { closeSession, signOutWith } from '../frame/signing-out.js';
import { deviceOf } from './device-name.js';

const METHODS = { link: 'by link', indieauth: 'with IndieAuth', passkey: 'with a passkey', qr: 'by QR code' };

export function listSessions(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { db } = context;
  const config = settingsOf(context);
  const sessions = activeSessions(db, config.ADMIN_ME).map((session) => ({
    ...session,
    device: deviceOf(session.userAgent),
    how: METHODS[session.method],
    isCurrent: session.id === sessionOf(request)?.id,
  }));
  sessions.sort((a, b) => Number(b.isCurrent) - Number(a.isCurrent));
  return adminPage(context, request, reply, 'admin/sessions', {
    title: 'Sessions',
    styles: ['devices.css'],
    scripts: ['passkeys.js'],
    sessions,
    passkeys: listPasskeys(db).map((passkey) => ({ ...passkey, trouble: whyUnusable(config, passkey) })),
    obstacle: passkeyObstacle(config),
    maxNameLength: MAX_PASSKEY_NAME_LENGTH,
  });
}

export async function endSession(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const id = Number(field(request.params, 'id'));
  const end = (): void => closeSession(db, id);
  if (id === sessionOf(request)?.id) return signOutWith(context, reply, end);
  await db.write(end);
  return redirectWithNotice(context, reply, '/admin/sessions', 'That session has ended.');
}

export function endAllSessions(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  return signOutWith(context, reply, () => {
    removeAllSessions(context.db);
    removeAllLinks(context.db);
    removeAllDevices(context.db);
  });
}
