import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { shorten } from '../../../base/text.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import { accountRule, listAccountRules } from '../../../core/responses/accounts.js';
import { listDomainRules, ruleFor } from '../../../core/responses/domains.js';
import { waitingReactions } from '../../../core/responses/moderation.js';
import { countMessages, listMessages } from '../../../core/responses/private-messages.js';
import { domainOf, isReaction, type Response } from '../../../core/responses/response.js';
import { countResponses, listResponses } from '../../../core/responses/store.js';
import { wordsIn } from '../../../core/words/words.js';
import { verbOf } from '../../site/responses.js';
import { numberedPage, PAGE_SIZE } from '../numbered-pages.js';
import { adminPage } from '../page.js';

const TABS = { pending: 'Waiting', approved: 'Approved', rejected: 'Rejected', private: 'Private' };
type Tab = keyof typeof TABS;
const TAB_NAMES = Object.keys(TABS) as Tab[];

export function tabIn(source: unknown): Tab {
  return TAB_NAMES.find((tab) => tab === field(source, 'status')) ?? 'pending';
}

function responseRow({ db, urls }: Context, tab: Tab, response: Response & { noteId: number | null }): object {
  const note = response.noteId === null ? undefined : findNote(db, response.noteId);
  const domain = domainOf(response.url);
  const isAnswerable = tab !== 'private' && !isReaction(response);
  return {
    ...response,
    domain,
    verb: tab === 'private' ? 'wrote' : verbOf(response, wordsIn('en')),
    note: note && {
      label: shorten(note.title || note.excerpt || note.slug, 60),
      path: urls.path(permalinkRoute(note)),
    },
    rule: ruleFor(db, domain),
    accountRule: response.account && accountRule(db, response.account),
    replyPath: isAnswerable && urls.path(`/admin?in-reply-to=${encodeURIComponent(response.url)}`),
  };
}

export function showResponses(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { db, urls } = context;
  const status = tabIn(request.query);
  const tabs = TAB_NAMES.map((name) => ({
    name,
    label: TABS[name],
    count: name === 'private' ? countMessages(db) : countResponses(db, name),
  }));
  const count = tabs.find(({ name }) => name === status)?.count ?? 0;
  const { offset, pager } = numberedPage(request, urls.path(`/admin/mentions?status=${status}`), count);
  const found =
    status === 'private' ? listMessages(db, PAGE_SIZE, offset) : listResponses(db, status, PAGE_SIZE, offset);
  return adminPage(context, request, reply, 'admin/responses', {
    title: 'Mentions',
    styles: ['mentions.css'],
    status,
    tabs: tabs.filter((tab) => tab.name !== 'private' || tab.count > 0 || status === 'private'),
    responses: found.map((response) => responseRow(context, status, response)),
    reactions: status === 'pending' && waitingReactions(db),
    domains: listDomainRules(db),
    accounts: listAccountRules(db),
    pager,
  });
}
