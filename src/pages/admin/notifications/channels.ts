import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput, type UserError } from '../../../base/errors.js';
import { OutboundError } from '../../../base/http/outbound/error.js';
import { field } from '../../../base/http/serving/fields.js';
import { retryJobsOf } from '../../../base/jobs/store.js';
import { checkSettingText, type SettingTexts, storeSettings } from '../../../core/settings/admin-settings.js';
import {
  type Channel,
  findChannel,
  mailChannel,
  NOTIFICATIONS_ROUTE,
  urlChannel,
} from '../../../protocols/notifications/channels.js';
import { sendTest } from '../../../protocols/notifications/send.js';
import { removeDevice } from '../../../protocols/notifications/stored/devices.js';
import { forgetChannel, lastResult, storeResult } from '../../../protocols/notifications/stored/results.js';
import { reportProblem } from '../frame/failure.js';
import { redirectWithNotice } from '../frame/page.js';
import { mailSettingsIn } from './mail-form.js';
import { notificationsPage } from './page.js';

export function isForbidden(trouble: unknown): trouble is OutboundError {
  return trouble instanceof OutboundError && trouble.reason === 'refused';
}

/** Once a channel works again, what waits for another try need wait no longer. */
export async function reportTest(
  context: Context,
  reply: FastifyReply,
  { name, label }: Channel,
  trouble?: UserError,
): Promise<unknown> {
  const { db } = context;
  await db.write(() => {
    if (!trouble && lastResult(db, name)?.trouble) retryJobsOf(db, 'notify', name);
    storeResult(db, name, trouble?.message ?? '');
  });
  const notice = trouble
    ? { text: `The test failed. ${trouble.message}`, tone: 'error' as const }
    : `A test was sent to ${label}. See that it arrives.`;
  return redirectWithNotice(context, reply, NOTIFICATIONS_ROUTE, notice);
}

export async function testChannel(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const channel = findChannel(context, field(request.body, 'channel'));
  if (!channel) throw new InvalidInput('channel', 'Notifications no longer go there.');
  return reportTest(context, reply, channel, await sendTest(context, channel));
}

/** Settings that fail the test are kept too, so that only the wrong one is typed again: but not over good ones. */
async function saveAndTest(
  context: Context,
  reply: FastifyReply,
  changes: SettingTexts,
  channel?: Channel,
): Promise<unknown> {
  const { db } = context;
  if (!channel) throw new InvalidInput('', 'Not saved. That is not an address to which anything can be sent.');
  const trouble = await sendTest(context, channel);
  if (isForbidden(trouble)) {
    const setting = channel.name === 'url' ? 'NOTIFY_URL' : 'SMTP_URL';
    throw new InvalidInput('', `Not saved. ${trouble.message} To allow that, set ${setting} on the server.`);
  }
  const isWorking = findChannel(context, channel.name) && lastResult(db, channel.name)?.trouble === '';
  if (trouble && isWorking) throw new InvalidInput('', `Not saved. ${trouble.message}`);
  await db.write(() => storeSettings(context, changes));
  return reportTest(context, reply, channel, trouble);
}

export async function saveUrl(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  try {
    // ntfy's apps show a topic with no scheme.
    const NOTIFY_URL = field(request.body, 'url')
      .trim()
      .replace(/^(?![a-z]+:\/\/)/i, 'https://');
    checkSettingText('NOTIFY_URL', NOTIFY_URL, 'The address');
    return await saveAndTest(context, reply, { NOTIFY_URL }, urlChannel(context, { NOTIFY_URL }));
  } catch (error) {
    return notificationsPage(context, request, reply, { form: 'url', problem: reportProblem(reply, error) });
  }
}

export async function saveMail(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  try {
    const changes = mailSettingsIn(context, request.body);
    return await saveAndTest(context, reply, changes, mailChannel(context, changes));
  } catch (error) {
    return notificationsPage(context, request, reply, { form: 'mail', problem: reportProblem(reply, error) });
  }
}

export async function removeChannel(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const name = field(request.body, 'channel');
  await db.write(() => {
    if (name === 'url') storeSettings(context, { NOTIFY_URL: '' });
    else if (name === 'mail') storeSettings(context, { SMTP_URL: '', NOTIFY_EMAIL: '' });
    else removeDevice(db, name);
    if (!findChannel(context, name)) forgetChannel(db, name);
  });
  const text = findChannel(context, name)
    ? "They are still sent, because the server's settings say so."
    : 'No more notifications go there.';
  return redirectWithNotice(context, reply, NOTIFICATIONS_ROUTE, text);
}
