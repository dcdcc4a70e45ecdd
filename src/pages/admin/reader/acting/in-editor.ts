import type { Context } from '../../../../base/context.js';
import { findEntryAt } from '../../../../core/reader/post-addresses.js';
import { actingRoute, subjectOf } from './subject.js';
import { postTurn } from './view.js';

/** For the view `admin/answering`. Undefined unless the reader has a post at this address. */
export function postInEditor(context: Context, address: string): object | undefined {
  const entry = findEntryAt(context, address);
  return (
    entry && {
      turn: postTurn(context, entry),
      privateRoute: entry.post.isPrivate && actingRoute('reply', subjectOf(entry, '')),
      caution: 'This post is for followers only, so a note about it has to be private, and tells nobody.',
    }
  );
}
