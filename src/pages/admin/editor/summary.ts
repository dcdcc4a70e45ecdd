import { shorten } from '../../../base/text.js';
import { MEDIA_KINDS } from '../../../core/notes/note.js';
import type { Properties } from '../../../core/notes/properties.js';
import { type NoteForm, RESPONSES } from './form.js';

const SHOWN = new Set([
  ...['content', 'name', 'category', 'content-warning', 'visibility', 'published', 'post-status'],
  ...['mp-channel', 'pinned', 'comments', 'mp-syndicate-to'],
  ...Object.keys(RESPONSES),
  ...MEDIA_KINDS,
]);

/** A form in words, by label, for reading beside another version of the note. */
export function summarize(form: NoteForm): Record<string, string> {
  const media = form.attachments.map(({ url, alt }) => `${shorten(url, 200)}${alt && ` (${alt})`}`);
  return {
    Title: form.name,
    Text: form.content,
    Link: form.target && `${Reflect.get(RESPONSES, form.response)} ${form.target}`,
    Tags: form.category,
    'Content warning': form.warning,
    Media: media.join('\n'),
  };
}

/** With where and how the note appears. */
export function summarizeAll(form: NoteForm): Record<string, string> {
  return {
    ...summarize(form),
    Visibility: form.visibility,
    Date: form.published.replace('T', ' '),
    Slug: form.slug,
    Page: form.isPage ? 'yes' : 'no',
    Copies: form.copies.join('\n'),
    Comments: form.comments,
    Pinned: form.isPinned ? 'yes' : 'no',
  };
}

/** What `theirs` has where it differs from `mine`. */
export function differences(theirs: NoteForm, mine: NoteForm): [label: string, value: string][] {
  const my = summarizeAll(mine);
  return Object.entries(summarizeAll(theirs)).filter(([label, value]) => value !== my[label]);
}

/** The names of the properties that the form has no field for. */
export function unshownProperties(properties: Properties): string[] {
  return Object.keys(properties).filter((name) => !SHOWN.has(name));
}
