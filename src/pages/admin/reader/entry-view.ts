import type { Context } from '../../../base/context.js';
import { nameOfSource } from '../../../core/following/source.js';
import type { Entry } from '../../../core/reader/timeline.js';
import { routeWith } from '../responses/place.js';
import { ACTING_STYLES, actingView } from './acting/view.js';
import { POST_STYLES, postView } from './post-view.js';

export const READER = '/admin/reader';

/** What a page of entries needs. Their menu is that of Activity's rows. */
export const READER_PAGE = {
  styles: ['activity.css', ...ACTING_STYLES, ...POST_STYLES],
  scripts: ['reader.js', 'acting.js', 'lost-pictures.js'],
};

/** The page of `back` that begins with this entry, or with the next once it is muted: an anchor would be gone then. */
function routeFrom(back: string, id: number): string {
  const { pathname, searchParams } = new URL(back, 'http://site.invalid');
  return routeWith(pathname, { ...Object.fromEntries(searchParams), before: String(id + 1) });
}

/** For the view `admin/reader-entry`. `back` is the admin route that shows it. */
export function entryView(context: Context, entry: Entry, back: string, isWhole = false): object {
  const { id, source, isBoost, post } = entry;
  const { urls } = context;
  const sourceName = nameOfSource(source);
  const wholeRoute = routeWith(`${READER}/posts/${id}`, { back });
  return {
    id,
    sourceName,
    isBoost,
    post: postView(context, post, { feedName: post.from === 'feed' ? sourceName : '', isWhole, wholeRoute }),
    acting: actingView(context, entry, back),
    alonePath: urls.path(routeWith(READER, { source: String(source.id) })),
    settingsPath: urls.path(routeWith(`/admin/following/${source.id}`, { back: routeFrom(back, id) })),
  };
}
