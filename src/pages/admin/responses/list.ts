import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { shorten, shortUrl } from '../../../base/text.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import type { Person } from '../../../core/people/person.js';
import { findPerson, peopleWithRules } from '../../../core/people/store.js';
import { listDomainRules, ruleFor, ruleForAuthor } from '../../../core/responses/domains.js';
import { waitingReactions } from '../../../core/responses/moderation.js';
import { countMessages, listMessages, type Message } from '../../../core/responses/private-messages.js';
import { domainOf, isReaction } from '../../../core/responses/response.js';
import { countResponses, listResponses } from '../../../core/responses/store.js';
import { wordsIn } from '../../../core/words/words.js';
import { emojiOf, verbOf } from '../../site/responses.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage } from '../frame/page.js';

const TABS = { pending: 'Waiting', approved: 'Approved', rejected: 'Rejected', private: 'Private' };
type Tab = keyof typeof TABS;
const TAB_NAMES = Object.keys(TABS) as Tab[];

export function tabIn(source: unknown): Tab {
  return TAB_NAMES.find((tab) => tab === field(source, 'status')) ?? 'pending';
}

/** What a form needs to set a person's rule. */
function ruleFields({ addresses: [account = ''], handle, rule }: Person): object {
  return { account, handle: handle || shortUrl(account), rule };
}

/** For someone who is known only as a whole site, the rule for its domain says the same. */
function needsOwnRule({ handle, rule, addresses }: Person): boolean {
  return Boolean(handle || rule) || addresses.some((address) => address.split('/').length > 3);
}

function verbIn(tab: Tab, response: Message): string {
  if (tab === 'private') return response.isReport ? 'reported this site' : 'wrote';
  return response.reaction ? `reacted ${emojiOf(response)}`.trim() : verbOf(response, wordsIn('en'));
}

function responseRow({ db, urls }: Context, tab: Tab, response: Message & { noteId: number | null }): object {
  const note = response.noteId === null ? undefined : findNote(db, response.noteId);
  const domain = domainOf(response.url);
  const person = findPerson(db, response.account ?? '');
  const isAnswerable = tab !== 'private' && !isReaction(response);
  return {
    ...response,
    domain,
    verb: verbIn(tab, response),
    note: note && {
      label: shorten(note.title || note.excerpt || note.slug, 60),
      path: urls.path(permalinkRoute(note)),
    },
    rule: ruleForAuthor(db, person, response.url),
    domainRule: ruleFor(db, domain),
    person: person && needsOwnRule(person) && { ...ruleFields(person), account: response.account },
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
    accounts: peopleWithRules(db).map(ruleFields),
    pager,
  });
}
