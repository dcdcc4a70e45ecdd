import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { fields } from '../../../base/http/serving/fields.js';
import { isPaused } from '../../../base/jobs/held.js';
import { showSetting } from '../../../core/settings/admin-settings.js';
import {
  type Channel,
  deviceChannel,
  isSignedIn,
  mailChannel,
  NOTIFICATIONS_ROUTE,
  urlChannel,
} from '../../../protocols/notifications/channels.js';
import { listDevices } from '../../../protocols/notifications/stored/devices.js';
import { lastResult } from '../../../protocols/notifications/stored/results.js';
import { CHOICES, type Choice, isChosen, storeChoices } from '../../../protocols/notifications/topics.js';
import type { Problem } from '../frame/failure.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { pushDeviceOf } from '../frame/push-device.js';
import { mailFields } from './mail-form.js';

/** `form` is the one that was refused. */
export function notificationsPage(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
  refusal?: { form: string; problem: Problem },
): FastifyReply {
  const { db } = context;
  const row = (channel?: Channel): object | undefined =>
    channel && { name: channel.name, label: channel.label, result: lastResult(db, channel.name) };
  const current = pushDeviceOf(context, request);
  return adminPage(context, request, reply, 'admin/notifications', {
    title: 'Notifications',
    styles: ['notifications.css'],
    scripts: ['push.js'],
    isPaused: isPaused(db),
    isDevice: current !== undefined,
    devices: listDevices(db).map((device) => ({
      ...row(deviceChannel(device)),
      addedAt: device.addedAt,
      isCurrent: device.id === current?.id,
      isSignedOut: !isSignedIn(context, device),
    })),
    url: row(urlChannel(context)),
    mail: row(mailChannel(context)),
    settings: {
      url: showSetting(context, 'NOTIFY_URL'),
      server: showSetting(context, 'SMTP_URL'),
      to: showSetting(context, 'NOTIFY_EMAIL'),
    },
    values: mailFields(context, refusal?.form === 'mail' ? request.body : undefined),
    choices: Object.entries(CHOICES).map(([name, label]) => ({ name, label, isOn: isChosen(db, name as Choice) })),
    ...refusal,
  });
}

export function showNotifications(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return notificationsPage(context, request, reply);
}

export async function saveKinds(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await context.db.write(() => storeChoices(context.db, fields(request.body, 'kind')));
  return redirectWithNotice(context, reply, NOTIFICATIONS_ROUTE, 'Saved.');
}
