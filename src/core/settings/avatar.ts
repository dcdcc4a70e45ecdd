import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';

/** The file in the media folder that an address names, under any `BASE_URL`. It may be a photo's smaller copy. */
export function uploadedAvatar(db: Db, avatar: string): string | undefined {
  const [, name, stem] = /\/media\/(([a-z\d]{16,64})(?:-\d+w)?\.\w+)$/.exec(avatar) ?? [];
  const isOurs = name && db.get('SELECT 1 FROM media WHERE name > ? AND name < ?', `${stem}.`, `${stem}/`);
  return isOurs ? name : undefined;
}

/** The setting `avatar` as it is to be shown: an upload follows a change of `BASE_URL`. Empty if there is none. */
export function avatarUrl({ db, urls }: Pick<Context, 'db' | 'urls'>, avatar: string): string {
  const name = avatar.startsWith(urls.media('')) ? undefined : uploadedAvatar(db, avatar);
  return name ? urls.media(name) : avatar;
}
