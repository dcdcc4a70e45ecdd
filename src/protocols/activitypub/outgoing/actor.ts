import { hash } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { escapeHtml, shortUrl } from '../../../base/text.js';
import { screenCopyAt } from '../../../core/media/screen-copies.js';
import { settingOf } from '../../../core/settings/admin-settings.js';
import { avatarUrl } from '../../../core/settings/avatar.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { actorUrl, keyUrl, ROUTES } from '../addresses.js';
import { readIdentity, updateIdentity } from '../stored/identity.js';
import { type Document, isoDate, PUBLIC } from '../vocabulary.js';
import { toFollowers } from './blocking.js';
import { send } from './deliveries.js';

function profileField(name: string, url: string): Document {
  const value = `<a href="${escapeHtml(url)}" rel="me">${escapeHtml(shortUrl(url))}</a>`;
  return { type: 'PropertyValue', name, value };
}

function iconOf(context: Context, avatar: string): Document {
  const url = avatarUrl(context, avatar);
  const copy = screenCopyAt(context.db, url);
  return { type: 'Image', mediaType: copy?.type, url: copy?.url ?? url };
}

export function actorDocument(context: Context): Document {
  const { db, urls } = context;
  const { name, description, avatar, links } = readSiteSettings(db);
  const { createdAt, aliases, movedTo, publicKey } = readIdentity(db);
  const id = actorUrl(urls);
  const inbox = urls.absolute(ROUTES.inbox);
  const others = links.filter((url) => URL.canParse(url) && url !== urls.home);
  return {
    id,
    type: 'Person',
    preferredUsername: settingOf(context, 'FEDIVERSE_USERNAME'),
    name,
    summary: description && `<p>${escapeHtml(description)}</p>`,
    url: urls.home,
    icon: avatar ? iconOf(context, avatar) : undefined,
    attachment: [
      profileField('Website', urls.home),
      ...others.map((url) => profileField(new URL(url).hostname.replace(/^www\./, '') || 'Email', url)),
    ],
    published: isoDate(createdAt),
    inbox,
    endpoints: { sharedInbox: inbox },
    outbox: urls.absolute(ROUTES.outbox),
    followers: urls.absolute(ROUTES.followers),
    following: urls.absolute(ROUTES.following),
    featured: urls.absolute(ROUTES.featured),
    manuallyApprovesFollowers: false,
    discoverable: true,
    indexable: true,
    attributionDomains: [new URL(id).hostname],
    alsoKnownAs: aliases.length > 0 ? aliases : undefined,
    movedTo: movedTo ?? undefined,
    publicKey: { id: keyUrl(urls), owner: id, publicKeyPem: publicKey },
  };
}

function profileHash(context: Context): string {
  return hash('sha256', JSON.stringify(actorDocument(context)));
}

export function hasActorChanged(context: Context): boolean {
  return profileHash(context) !== readIdentity(context.db).profile;
}

/** Tells the followers, if the actor is not as they last heard. Call it inside a write. */
export function announceActor(context: Context): void {
  if (!hasActorChanged(context)) return;
  updateIdentity(context.db, { profile: profileHash(context), profileAt: Date.now() });
  send(context, 'actor', { type: 'Update', actor: true }, toFollowers(context));
}

export function actorUpdate(context: Context): Document {
  const actor = actorUrl(context.urls);
  const id = `${actor}#update/${readIdentity(context.db).profileAt}`;
  return { id, type: 'Update', actor, to: [PUBLIC], object: actorDocument(context) };
}
