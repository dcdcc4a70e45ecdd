import type { Context } from '../../../base/context.js';
import { tagRoute } from '../../../base/http/urls.js';
import type { PrivateAnswer } from '../../../core/answers/private-answers.js';
import { hashtagOf } from '../../../core/notes/hashtags.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { firstText } from '../../../core/notes/properties.js';
import { tagKey } from '../../../core/notes/tags.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { actorUrl, postUrl, ROUTES, repliesUrl } from '../addresses.js';
import type { Links, Post } from '../stored/posts.js';
import { type Document, isoDate, PUBLIC } from '../vocabulary.js';
import { contentOf } from './content.js';
import { addresseesOf } from './recipients.js';

function audienceOf({ urls }: Context, note: Note, links: Links, isQuiet = false): { to: string[]; cc: string[] } {
  const people = addresseesOf(links).map(({ id }) => id);
  const followers = urls.absolute(ROUTES.followers);
  if (links.target?.isPrivate) return { to: people, cc: [] };
  return note.state === 'public' && !isQuiet
    ? { to: [PUBLIC], cc: [followers, ...people] }
    : { to: [followers], cc: [PUBLIC, ...people] };
}

function tagsOf({ urls }: Context, note: Note, links: Links): Document[] {
  const hashtags = note.tags.flatMap((tag) => {
    const name = hashtagOf(tag);
    return name ? { type: 'Hashtag', name, href: urls.absolute(tagRoute(tagKey(tag))) } : [];
  });
  return [...addresseesOf(links).map(({ id, handle }) => ({ type: 'Mention', name: handle, href: id })), ...hashtags];
}

function languageOf({ db }: Context, note: Note): string {
  const own = firstText(note.properties, 'lang');
  return /^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(own) ? own : readSiteSettings(db).language;
}

/** Mastodon shows it as text and others as HTML, so it is not escaped. An invisible joiner keeps `<b>` from being a tag. */
function warningOf({ warning }: Pick<Note, 'warning'>): string | undefined {
  return warning?.replace(/<(?=[a-z/!?])/gi, '<\u2060') || undefined;
}

/** GoToSocial follows only a page that is embedded. An empty one spares each server a request when the note arrives. */
function repliesOf({ urls }: Context, id: string): Document {
  const first = { type: 'CollectionPage', partOf: repliesUrl(urls, id), next: repliesUrl(urls, id, 1), items: [] };
  return { id: repliesUrl(urls, id), type: 'Collection', first };
}

/**
 * Always a `Note`, also under an id that was first sent as an `Article`. GoToSocial and Misskey take an article's
 * `summary` or `name` for a content warning, and Mastodon takes no edit of one.
 */
export function objectOf(context: Context, note: Note, post: Pick<Post, 'id' | 'links' | 'editedAt'>): Document {
  const { urls } = context;
  const { links, editedAt } = post;
  const { content, attachment } = contentOf(context, note, links);
  const isQuotable = note.state === 'public' && !links.target?.isPrivate;
  return {
    id: postUrl(urls, post.id),
    type: 'Note',
    attributedTo: actorUrl(urls),
    url: permalinkUrl(urls, note),
    published: isoDate(note.publishedAt),
    updated: editedAt === null ? undefined : isoDate(editedAt),
    ...audienceOf(context, note, links, links.target?.isQuiet),
    audience: links.target?.group?.id,
    inReplyTo: links.target?.id,
    summary: warningOf(note),
    sensitive: note.warning !== null,
    content,
    contentMap: { [languageOf(context, note)]: content },
    attachment,
    tag: tagsOf(context, note, links),
    replies: links.target?.isPrivate ? undefined : repliesOf(context, post.id),
    interactionPolicy: { canQuote: { automaticApproval: [isQuotable ? PUBLIC : actorUrl(urls)] } },
    approvedBy: links.approvedBy,
  };
}

/** It has no page, and its id answers 404 like one that never was: all that a server needs is in the delivery. */
export function privateObjectOf({ urls }: Context, answer: PrivateAnswer): Document {
  return {
    id: postUrl(urls, answer.id),
    type: 'Note',
    attributedTo: actorUrl(urls),
    published: isoDate(answer.writtenAt),
    to: [answer.account],
    cc: [],
    inReplyTo: answer.parent,
    summary: warningOf(answer),
    sensitive: answer.warning !== '',
    content: answer.html,
    tag: [{ type: 'Mention', name: answer.handle, href: answer.account }],
  };
}

/** The `Create` or `Update` that carries an object. */
export function wrapObject(type: string, object: Document): Document {
  const { id, attributedTo: actor, published, updated, to, cc, audience } = object;
  return type === 'Create'
    ? { id: `${id}#create`, type, actor, published, to, cc, audience, object }
    : { id: `${id}#update/${Date.parse(String(updated))}`, type, actor, published: updated, to, cc, audience, object };
}

/** A like is for the author and the community alone. A boost is as public as its note. */
export function reactionOf(context: Context, note: Note, { id, type, links }: Omit<Post, 'document'>): Document {
  const { urls } = context;
  return {
    id: postUrl(urls, id),
    type,
    actor: actorUrl(urls),
    published: isoDate(note.publishedAt),
    ...(type === 'Like' ? { to: addresseesOf(links).map((each) => each.id) } : audienceOf(context, note, links)),
    audience: links.target?.group?.id,
    object: links.target?.id,
  };
}
