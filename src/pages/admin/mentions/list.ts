import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { shorten } from '../../../base/text.js';
import { accountRule, listAccountRules } from '../../../core/mentions/accounts.js';
import { listDomainRules, ruleFor } from '../../../core/mentions/domains.js';
import { domainOf, isReaction, type Mention } from '../../../core/mentions/mention.js';
import { waitingReactions } from '../../../core/mentions/moderation.js';
import { countMessages, listMessages } from '../../../core/mentions/private-messages.js';
import { countMentions, listMentions } from '../../../core/mentions/store.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import { wordsIn } from '../../../core/words/words.js';
import { verbOf } from '../../site/mentions.js';
import { numberedPage, PAGE_SIZE } from '../numbered-pages.js';
import { adminPage } from '../page.js';

const TABS = { pending: 'Waiting', approved: 'Approved', rejected: 'Rejected', private: 'Private' };
type Tab = keyof typeof TABS;
const TAB_NAMES = Object.keys(TABS) as Tab[];

export function tabIn(source: unknown): Tab {
  return TAB_NAMES.find((tab) => tab === field(source, 'status')) ?? 'pending';
}

function mentionRow({ db, urls }: Context, tab: Tab, mention: Mention & { noteId: number | null }): object {
  const note = mention.noteId === null ? undefined : findNote(db, mention.noteId);
  const domain = domainOf(mention.url);
  const isAnswerable = tab !== 'private' && !isReaction(mention);
  return {
    ...mention,
    domain,
    verb: tab === 'private' ? 'wrote' : verbOf(mention, wordsIn('en')),
    note: note && {
      label: shorten(note.title || note.excerpt || note.slug, 60),
      path: urls.path(permalinkRoute(note)),
    },
    rule: ruleFor(db, domain),
    accountRule: mention.account && accountRule(db, mention.account),
    replyPath: isAnswerable && urls.path(`/admin?in-reply-to=${encodeURIComponent(mention.url)}`),
  };
}

export function showMentions(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { db, urls } = context;
  const status = tabIn(request.query);
  const tabs = TAB_NAMES.map((name) => ({
    name,
    label: TABS[name],
    count: name === 'private' ? countMessages(db) : countMentions(db, name),
  }));
  const count = tabs.find(({ name }) => name === status)?.count ?? 0;
  const { offset, pager } = numberedPage(request, urls.path(`/admin/mentions?status=${status}`), count);
  const found =
    status === 'private' ? listMessages(db, PAGE_SIZE, offset) : listMentions(db, status, PAGE_SIZE, offset);
  return adminPage(context, request, reply, 'admin/mentions', {
    title: 'Mentions',
    styles: ['mentions.css'],
    status,
    tabs: tabs.filter((tab) => tab.name !== 'private' || tab.count > 0 || status === 'private'),
    mentions: found.map((mention) => mentionRow(context, status, mention)),
    reactions: status === 'pending' && waitingReactions(db),
    domains: listDomainRules(db),
    accounts: listAccountRules(db),
    pager,
  });
}
