import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { field, fields } from '../../../base/http/serving/fields.js';
import { removeDomainRule } from '../../../core/responses/domains.js';
import {
  applyAccountRule,
  approveReactions,
  approveResponse,
  approveResponses,
  readDomain,
  rejectResponse,
  setDomainRule,
} from '../../../core/responses/moderation.js';
import { removeMessagesWhere } from '../../../core/responses/private-messages.js';
import { updateSiteSettings } from '../../../core/update-settings.js';
import type { Notice } from '../frame/notice.js';
import { redirectWithNotice } from '../frame/page.js';
import { tabIn } from './list.js';

function backToList(context: Context, reply: FastifyReply, notice: string | Notice): FastifyReply {
  return redirectWithNotice(context, reply, `/admin/mentions?status=${tabIn(reply.request.body)}`, notice);
}

function idIn(request: FastifyRequest): number {
  return Number(field(request.params, 'id'));
}

function ruleIn({ body }: FastifyRequest): 'trusted' | 'blocked' | 'none' {
  const rule = field(body, 'rule');
  if (rule === 'trusted' || rule === 'blocked' || rule === 'none') return rule;
  throw new InvalidInput('rule', '"rule" must be trusted, blocked or none.');
}

export async function approve(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const version = Number(field(request.body, 'version'));
  if (await approveResponse(context.db, idIn(request), version)) return backToList(context, reply, 'Approved.');
  const text = 'That mention was changed or withdrawn in the meantime, so it was not approved.';
  return backToList(context, reply, { text, tone: 'warning' });
}

/** Each `read` field is the id and version of a response that was on the page. */
export async function approveMany(
  context: Context,
  { body }: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const read = fields(body, 'read').map((pair) => {
    const [id = 0, version = 0] = pair.split(':').map(Number);
    return { id, version };
  });
  const count = await approveResponses(context.db, read);
  if (count === read.length) return backToList(context, reply, `Approved ${count}.`);
  const text = `Approved ${count} of ${read.length}. The rest were changed or withdrawn in the meantime.`;
  return backToList(context, reply, { text, tone: 'warning' });
}

export async function approveLikes(
  context: Context,
  { body }: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  return backToList(context, reply, `Approved ${await approveReactions(context.db, Number(field(body, 'up-to')))}.`);
}

export async function reject(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  await rejectResponse(context.db, idIn(request));
  return backToList(context, reply, 'Rejected.');
}

export async function deleteMessage(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { db } = context;
  await db.write(() => removeMessagesWhere(db, 'id = :id', { id: idIn(request) }));
  return backToList(context, reply, 'Deleted.');
}

function ruleNotice(name: string, rule: ReturnType<typeof ruleIn>): string {
  if (rule === 'none') return `The rule for ${name} is removed.`;
  return rule === 'trusted'
    ? `Mentions from ${name} now show without approval.`
    : `${name} is blocked, and its mentions are rejected.`;
}

export async function setRule(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { db } = context;
  const [domain, rule] = [readDomain(field(request.body, 'domain')), ruleIn(request)];
  await (rule === 'none' ? db.write(() => removeDomainRule(db, domain)) : setDomainRule(db, domain, rule));
  return backToList(context, reply, ruleNotice(domain, rule));
}

export async function setAccountRule(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { db } = context;
  const [account, rule] = [field(request.body, 'account'), ruleIn(request)];
  const handle = field(request.body, 'handle') || account;
  await db.write(() => applyAccountRule(db, { account, handle, rule: rule === 'none' ? null : rule }));
  return backToList(context, reply, ruleNotice(handle, rule));
}

export async function saveSettings(
  context: Context,
  { body }: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const showsReactions = field(body, 'shows-reactions') === 'true';
  await updateSiteSettings(context.db, { showsReactions });
  return backToList(context, reply, `New likes and reposts ${showsReactions ? 'show at once' : 'wait for you'}.`);
}
