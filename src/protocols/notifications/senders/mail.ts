import { createTransport, type SMTPTransportOptions } from 'nodemailer';
import { emailAddress, type MailServer } from '../../../base/config/notification-types.js';
import type { Context } from '../../../base/context.js';
import { codeOf, UserError } from '../../../base/errors.js';
import { openSocket } from '../../../base/http/outbound/dispatcher.js';
import { TryLater } from '../../../base/jobs/job.js';
import { audienceOf } from '../../../core/settings/admin-settings.js';
import { readSetting } from '../../../core/settings/store.js';
import type { Mailbox } from '../channels.js';
import { type Message, SEND_TIMEOUT_MS } from '../message.js';
import { headerText } from './header-text.js';
import { connectionTrouble, quoted } from './trouble.js';

/** Most servers let an account send only as itself. */
function senderOf({ server, to }: Mailbox): string {
  return server.from || emailAddress.parse(server.user) || to;
}

function encryptionOf({ tls, password }: MailServer): SMTPTransportOptions {
  if (tls === 'off') return { secure: false, ignoreTLS: true };
  if (tls === 'implicit') return { secure: true };
  // With no password, mail may go in the clear, and an unchecked certificate is no worse than that.
  return password ? { secure: false, requireTLS: true } : { secure: false, tls: { rejectUnauthorized: false } };
}

function refusalInWords(mailbox: Mailbox, error: Error, command: string): string {
  if (command === 'STARTTLS') return 'offers no encryption on this port, so the password was not sent.';
  if (codeOf(error) === 'EAUTH') return 'did not accept the user name and password. It may want an app password.';
  if (command === 'MAIL FROM') return `does not take mail from ${senderOf(mailbox)}.`;
  return command === 'RCPT TO' ? `does not take mail for ${mailbox.to}.` : 'did not take the message.';
}

function explain(mailbox: Mailbox, error: unknown): UserError {
  const { host, password } = mailbox.server;
  if (!(error instanceof Error && 'response' in error && 'command' in error)) return connectionTrouble(host, error);
  const answer = String(error.response);
  const text = `${host} ${refusalInWords(mailbox, error, String(error.command))}${quoted(answer, [password])}`;
  return answer.startsWith('5') ? new UserError(text) : new TryLater(text);
}

async function submit(context: Context, mailbox: Mailbox, message: Message, signal: AbortSignal): Promise<void> {
  const { config, db, urls } = context;
  const { host, port, user, password } = mailbox.server;
  const { hostname } = new URL(urls.home);
  // The library would look the name up by itself, and connect to whatever it found.
  const connection = await openSocket(config, audienceOf(config, 'SMTP_URL'), { host, port, signal });
  const auth = password ? { user, pass: password } : undefined;
  await createTransport({ connection, host, port, auth, ...encryptionOf(mailbox.server) }).sendMail({
    from: { name: readSetting(db, 'name'), address: senderOf(mailbox) },
    to: mailbox.to,
    messageId: `<${message.id}@${hostname}>`,
    subject: headerText(message.title),
    text: `${message.body}\n\n${message.url}\n`,
    // No holiday reply answers this (RFC 3834).
    headers: { 'Auto-Submitted': 'auto-generated' },
    signal,
  });
}

export async function mailMessage(
  context: Context,
  mailbox: Mailbox,
  message: Message,
  signal: AbortSignal,
): Promise<void> {
  const deadline = AbortSignal.timeout(SEND_TIMEOUT_MS);
  try {
    await submit(context, mailbox, message, AbortSignal.any([signal, deadline]));
  } catch (error) {
    if (!deadline.aborted) throw explain(mailbox, error);
    const { host, port } = mailbox.server;
    const hint = 'Check that the port suits the encryption, and that your host does not block it.';
    throw new TryLater(`${host} did not answer on port ${port} within ${SEND_TIMEOUT_MS / 1000} s. ${hint}`);
  }
}
