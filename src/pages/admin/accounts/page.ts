import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput, Unavailable, UserError } from '../../../base/errors.js';
import { notFound } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { sessionOf } from '../../../core/sessions/session.js';
import { updateSiteSettings } from '../../../core/update-settings.js';
import { blueskyAccount } from '../../../protocols/syndication/bluesky/connect.js';
import { connectAccount, disconnectAccount, refreshCopy } from '../../../protocols/syndication/connections.js';
import { countFailedCopies, findCopy } from '../../../protocols/syndication/copies.js';
import { SCOPES } from '../../../protocols/syndication/mastodon/client.js';
import {
  beginAuthorization,
  endAuthorization,
  mastodonAccount,
} from '../../../protocols/syndication/mastodon/connect.js';
import { type Account, setDefault } from '../../../protocols/syndication/service/accounts.js';
import { listTargets, SERVICE_NAMES } from '../../../protocols/syndication/targets.js';
import { type Problem, reportProblem } from '../frame/failure.js';
import { adminCsp } from '../frame/headers.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';

const ROUTE = '/admin/accounts';

function accountsPage(context: Context, request: FastifyRequest, reply: FastifyReply, problem?: Problem): FastifyReply {
  const { db, config } = context;
  // A browser holds the redirect that follows a form to this rule, and the owner can name any server.
  reply.header('Content-Security-Policy', adminCsp(`'self' https:${config.DEV_MODE ? ' http:' : ''}`));
  return adminPage(context, request, reply, 'admin/accounts', {
    title: 'Cross-posting',
    accounts: listTargets(db).map((target) => ({
      ...target,
      serviceName: SERVICE_NAMES[target.service],
      failed: countFailedCopies(db, target.uid),
    })),
    // Never the secrets.
    values: Object.fromEntries(['server', 'handle', 'service'].map((name) => [name, field(request.body, name)])),
    scopes: SCOPES.split(' '),
    problem,
  });
}

export function showAccounts(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return accountsPage(context, request, reply);
}

/** `find` gives the account, or the address to send the owner to first. */
async function connect(context: Context, reply: FastifyReply, find: () => Promise<Account | string>): Promise<unknown> {
  try {
    const account = await find();
    if (typeof account === 'string') return reply.redirect(account, 303);
    await connectAccount(context.db, account);
    return redirectWithNotice(context, reply, ROUTE, `Connected ${account.name}.`);
  } catch (error) {
    const isTheirs = error instanceof UserError && !(error instanceof InvalidInput || error instanceof Unavailable);
    const problem = reportProblem(reply, isTheirs ? new InvalidInput('', `Not connected. ${error.message}`) : error);
    return accountsPage(context, reply.request, reply, problem);
  }
}

const sessionKey = (request: FastifyRequest): string => sessionOf(request)?.csrf ?? '';

export function connectMastodon(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const [server, token] = [field(request.body, 'server'), field(request.body, 'token')];
  return connect(context, reply, () =>
    token.trim() ? mastodonAccount(context, server, token) : beginAuthorization(context, server, sessionKey(request)),
  );
}

export function returnFromMastodon(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const [state, code] = [field(request.query, 'state'), field(request.query, 'code')];
  return connect(context, reply, () => endAuthorization(context, state, code, sessionKey(request)));
}

export function connectBluesky(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  return connect(context, reply, () =>
    blueskyAccount(context, field(body, 'handle'), field(body, 'password'), field(body, 'service')),
  );
}

export async function changeDefault(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const isDefault = field(body, 'default') === '1';
  await db.write(() => setDefault(db, field(body, 'uid'), isDefault));
  return redirectWithNotice(context, reply, ROUTE, `It is ${isDefault ? 'now' : 'no longer'} ticked for new notes.`);
}

export async function saveSettings(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const keepsResponses = field(body, 'keeps-responses') === 'true';
  await updateSiteSettings(context.db, { keepsResponses });
  const notice = `Responses now ${keepsResponses ? 'stay' : 'go'} when their copy is deleted there.`;
  return redirectWithNotice(context, reply, ROUTE, notice);
}

export async function disconnect(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await disconnectAccount(context.db, field(body, 'uid'));
  return redirectWithNotice(
    context,
    reply,
    ROUTE,
    'Disconnected. Its copies stay. Revoke the access on the service too.',
  );
}

export async function refresh(context: Context, { params }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const copy = findCopy(context.db, Number(field(params, 'id')));
  if (!copy?.noteId) throw notFound();
  await refreshCopy(context.db, copy);
  return redirectWithNotice(context, reply, `/admin/notes/${copy.noteId}`, 'It will be done in a moment.');
}
