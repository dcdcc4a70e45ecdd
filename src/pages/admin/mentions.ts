import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { field } from '../../base/http/serving/fields.js';
import { shorten } from '../../base/text.js';
import { listDomainRules, removeDomainRule, ruleFor } from '../../core/mentions/domains.js';
import { MENTION_STATUSES, type MentionStatus } from '../../core/mentions/mention.js';
import { approveMention, readDomain, rejectMention, setDomainRule } from '../../core/mentions/moderation.js';
import { countMentions, listMentions } from '../../core/mentions/store.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { findNote } from '../../core/notes/store.js';
import { readSiteSettings } from '../../core/settings/store.js';
import { mentionView } from '../site/mentions.js';
import type { Notice } from './notice.js';
import { numberedPage, PAGE_SIZE } from './numbered-pages.js';
import { adminPage, redirectWithNotice } from './page.js';

const LABELS: Record<MentionStatus, string> = { pending: 'Waiting', approved: 'Approved', rejected: 'Rejected' };

function statusIn(source: unknown): MentionStatus {
  return MENTION_STATUSES.find((status) => status === field(source, 'status')) ?? 'pending';
}

function noteLink({ db, urls }: Context, id: number): { label: string; path: string } | undefined {
  const note = findNote(db, id);
  return note && { label: shorten(note.title || note.excerpt || note.slug, 60), path: urls.path(permalinkRoute(note)) };
}

export function showMentions(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { db, urls } = context;
  const site = readSiteSettings(db);
  const status = statusIn(request.query);
  const path = urls.path(`/admin/mentions?status=${status}`);
  const { offset, pager } = numberedPage(request, path, countMentions(db, status));
  return adminPage(context, request, reply, 'admin/mentions', {
    title: 'Mentions',
    styles: ['mentions.css'],
    status,
    tabs: MENTION_STATUSES.map((name) => ({ name, label: LABELS[name], count: countMentions(db, name) })),
    mentions: listMentions(db, status, PAGE_SIZE, offset).map((mention) => ({
      ...mentionView(site, mention),
      note: noteLink(context, mention.noteId),
      rule: ruleFor(db, mention.domain),
    })),
    domains: listDomainRules(db),
    pager,
  });
}

function backToList(context: Context, reply: FastifyReply, notice: string | Notice): FastifyReply {
  return redirectWithNotice(context, reply, `/admin/mentions?status=${statusIn(reply.request.body)}`, notice);
}

export async function approve(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const [id, version] = [Number(field(request.params, 'id')), Number(field(request.body, 'version'))];
  if (await approveMention(context.db, id, version)) return backToList(context, reply, 'Approved.');
  const text = 'That mention was changed or withdrawn in the meantime, so it was not approved.';
  return backToList(context, reply, { text, tone: 'warning' });
}

export async function reject(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  await rejectMention(context.db, Number(field(request.params, 'id')));
  return backToList(context, reply, 'Rejected.');
}

export async function setRule(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { db } = context;
  const domain = readDomain(field(request.body, 'domain'));
  switch (field(request.body, 'rule')) {
    case 'trusted':
      await setDomainRule(db, domain, 'trusted');
      return backToList(context, reply, `Mentions from ${domain} now show without approval.`);
    case 'blocked':
      await setDomainRule(db, domain, 'blocked');
      return backToList(context, reply, `${domain} is blocked, and its mentions are rejected.`);
    case 'none':
      await db.write(() => removeDomainRule(db, domain));
      return backToList(context, reply, `The rule for ${domain} is removed.`);
    default:
      throw new InvalidInput('rule', '"rule" must be trusted, blocked or none.');
  }
}
