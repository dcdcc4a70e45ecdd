import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { notFound } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { cardHtml } from '../../../core/cards/markup.js';
import {
  CARD_STATES,
  type CardState,
  countCards,
  findCard,
  listCards,
  notesWithCard,
  type StoredCard,
  shownCardAddresses,
  storeCard,
} from '../../../core/cards/store.js';
import { showCardChange } from '../../../core/notes/writing/card-changes.js';
import { queueCard } from '../../../protocols/link-cards/announce.js';
import { queueMissingCards } from '../../../protocols/link-cards/earlier-notes.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';

const LABELS: Record<CardState, string> = { shown: 'Shown', unreadable: 'Still a link', removed: 'Removed' };

function listRoute(state: CardState): string {
  return `/admin/cards?state=${state}`;
}

export function showCards(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { db, urls } = context;
  const state = CARD_STATES.find((each) => each === field(request.query, 'state')) ?? 'shown';
  const { offset, pager } = numberedPage(request, urls.path(listRoute(state)), countCards(db, state));
  return adminPage(context, request, reply, 'admin/cards', {
    title: 'Cards',
    styles: ['admin-site.css'],
    state,
    tabs: CARD_STATES.map((each) => ({ state: each, label: LABELS[each], count: countCards(db, each) })),
    cards: listCards(db, { state, limit: PAGE_SIZE, offset }).map((card) => ({
      ...card,
      html: state === 'shown' && cardHtml({ ...card, isVideo: false }, urls.basePath),
      noteId: notesWithCard(db, card.url)[0],
    })),
    pager,
  });
}

function cardIn({ db }: Context, request: FastifyRequest): StoredCard {
  const card = findCard(db, field(request.body, 'url'));
  if (!card) throw notFound();
  return card;
}

export async function refreshCard(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const { url, state } = cardIn(context, request);
  await db.write(() => {
    if (state === 'removed') storeCard(db, url, { state: 'unreadable' });
    queueCard(db, url);
  });
  return redirectWithNotice(context, reply, listRoute(state), 'The page will be read again in a moment.');
}

export async function refreshAll(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  await db.write(() => {
    for (const url of shownCardAddresses(db)) queueCard(db, url);
  });
  return redirectWithNotice(context, reply, '/admin/cards', 'The pages will be read again, one after another.');
}

export async function removeCard(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const { url, state } = cardIn(context, request);
  await db.write(() => storeCard(db, url, { state: 'removed' }));
  await showCardChange(context, url);
  return redirectWithNotice(context, reply, listRoute(state), 'The card is removed. The link stays.');
}

export async function fetchMissing(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const count = await queueMissingCards(context);
  const text =
    count === 0 ? 'No link is waiting for a card.' : `${count} ${count === 1 ? 'page' : 'pages'} will be read.`;
  return redirectWithNotice(context, reply, '/admin/cards', text);
}
