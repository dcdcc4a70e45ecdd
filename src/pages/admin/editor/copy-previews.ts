import type { Context } from '../../../base/context.js';
import { renderView } from '../../../base/http/serving/views.js';
import { findNoteByUrl } from '../../../core/notes/addresses.js';
import type { Note } from '../../../core/notes/note.js';
import { visibilityOf } from '../../../core/notes/visibility.js';
import { chooseSlug } from '../../../core/notes/writing/slug.js';
import { POST_PAGE } from '../../../protocols/syndication/bluesky/pages.js';
import { copiesOf, type Post } from '../../../protocols/syndication/copies.js';
import { dialectOf, fingerprintOf, redraft } from '../../../protocols/syndication/dialects.js';
import { draftFor } from '../../../protocols/syndication/drafts/draft.js';
import {
  type CopiedNote,
  type Photo,
  reactionIn,
  type Source,
  sourceOf,
} from '../../../protocols/syndication/drafts/source.js';
import { STATUS_PAGE } from '../../../protocols/syndication/mastodon/dialect.js';
import { type Account, findAccount } from '../../../protocols/syndication/service/accounts.js';
import { listTargets, SERVICE_NAMES } from '../../../protocols/syndication/targets.js';
import { thumbnail } from './attachments.js';
import type { NoteForm } from './form.js';

export type PreviewedNote = Omit<CopiedNote, 'slug'>;

/** Typing must not cause requests, so this goes by the look of the address. The job asks the service. */
function seemsToBeThere(context: Context, { uid, service }: Account, url: string): boolean {
  const own = findNoteByUrl(context, url);
  if (own) return copiesOf(context.db, own.id).some(({ account }) => account === uid);
  return (service === 'bluesky' ? POST_PAGE : STATUS_PAGE).test(url);
}

function previewOf(context: Context, account: Account, source: Source, post?: Post | null): object {
  const { response } = source;
  const reaction = reactionIn(source);
  const isThere = response !== undefined && seemsToBeThere(context, account, response.url);
  if (reaction && isThere) return { remark: `A ${reaction} of that post.` };
  if (reaction === 'like' && response?.isWordless) return { remark: 'Nothing, unless what you like is a post there.' };

  const isReply = post ? post.subject !== undefined : isThere && response?.kind === 'reply';
  const draft = post ? redraft(source, account, post) : draftFor(source, dialectOf(account), isReply ? {} : undefined);
  const isStale = post && account.service === 'bluesky' && fingerprintOf(draft) !== post.fingerprint;
  const picture = ({ url, alt }: Photo): object => ({ alt, src: thumbnail(context, { kind: 'photo', url }) });
  const remarks = [
    isReply && 'A reply in that thread.',
    draft.isCut && 'Cut to fit, with a link to the whole.',
    source.warning && !draft.warning && 'Nothing can be folded there, so only the warning goes.',
    isStale && 'Bluesky has no edits, so its copy stays as it was. To replace it, untick it, save, and tick it again.',
  ];
  return {
    ...draft,
    photos: draft.photos.map(picture),
    card: draft.card && { ...draft.card, photo: draft.card.photo && picture(draft.card.photo) },
    remark: remarks.filter(Boolean).join(' '),
  };
}

export function copyPreviews(context: Context, form: NoteForm, previewed: PreviewedNote, note?: Note): string {
  const { db } = context;
  const accounts = listTargets(db).flatMap(({ uid }) => (form.copies.includes(uid) && findAccount(db, uid)) || []);
  if (accounts.length === 0) return '';
  if (visibilityOf(previewed.properties) !== 'public') return renderView('admin/copy-previews', { previews: [] });
  const wish = form.slug || note?.slug;
  const slug =
    note && wish === note.slug ? note.slug : chooseSlug(wish, previewed.title ?? previewed.excerpt, () => false);
  const source = sourceOf(context, { ...previewed, slug });
  const copies = note ? copiesOf(db, note.id) : [];
  const previews = accounts.map((account) => {
    const post = copies.find((copy) => copy.account === account.uid && copy.post?.kind === 'post')?.post;
    return {
      name: account.name,
      service: SERVICE_NAMES[account.service],
      ...previewOf(context, account, source, post),
    };
  });
  return renderView('admin/copy-previews', { previews });
}
