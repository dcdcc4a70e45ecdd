import { randomUUID } from 'node:crypto';
import type { Context } from '../../base/context.js';
import { UserError } from '../../base/errors.js';
import type { Channel } from './channels.js';
import type { Message } from './message.js';

/** Each library is loaded by its first message. */
async function hand(context: Context, channel: Channel, message: Message, signal: AbortSignal): Promise<void> {
  if ('device' in channel)
    return (await import('./senders/push.js')).pushMessage(context, channel.device, message, signal);
  if ('mailbox' in channel)
    return (await import('./senders/mail.js')).mailMessage(context, channel.mailbox, message, signal);
  return (await import('./senders/url.js')).postMessage(context, channel.address, message, signal);
}

/** Resolves to why it did not get through, in words that hold no secret. A `TryLater` is worth another try. */
export function send(
  context: Context,
  channel: Channel,
  text: Omit<Message, 'url'>,
  signal: AbortSignal,
): Promise<UserError | undefined> {
  return hand(context, channel, { ...text, url: context.urls.absolute('/admin/activity') }, signal).then(
    () => undefined,
    (error) => (error instanceof UserError ? error : Promise.reject(error)),
  );
}

export function sendTest(context: Context, channel: Channel): Promise<UserError | undefined> {
  const body = `Notifications from ${context.urls.home} reach you here.`;
  return send(context, channel, { id: randomUUID(), title: 'This is a test', body }, new AbortController().signal);
}
