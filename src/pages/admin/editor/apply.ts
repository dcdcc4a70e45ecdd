import { isDeepStrictEqual } from 'node:util';
import { InvalidInput } from '../../../base/errors.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { shorten } from '../../../base/text.js';
import { readDate } from '../../../core/notes/dates.js';
import { MEDIA_KINDS } from '../../../core/notes/note.js';
import { type Properties, type Value, valuesOf } from '../../../core/notes/properties.js';
import { isDraft } from '../../../core/notes/visibility.js';
import { mediaValues } from './attachments.js';
import { formOf, htmlContent, type NoteForm } from './form.js';
import { categoriesFor } from './tags.js';

/** Writes the fields that differ from what the form showed of `before`. All else stays exactly as it was. */
export function applyForm(form: NoteForm, before: Properties, asDraft: boolean): Properties {
  const shown = formOf({ properties: before }, form.zone);
  const properties = { ...before };
  const isChanged = (name: keyof NoteForm): boolean => !isDeepStrictEqual(form[name], shown[name]);
  const set = (name: string, values: Value[]): void => {
    if (values.length > 0) properties[name] = values;
    else delete properties[name];
  };
  const setFirst = (name: string, value: Value): void =>
    set(name, [...(value === '' ? [] : [value]), ...valuesOf(properties, name).slice(1)]);

  if (isChanged('content')) {
    const content = htmlContent(before) === undefined ? form.content : { html: form.content };
    setFirst('content', form.content.trim() === '' ? '' : content);
  }
  if (isChanged('name')) setFirst('name', form.name);
  if (isChanged('warning')) setFirst('content-warning', form.warning);
  if (isChanged('category')) set('category', categoriesFor(form.category, before));
  if (isChanged('visibility')) set('visibility', [form.visibility]);
  if (isChanged('isPage')) set('mp-channel', form.isPage ? ['pages'] : []);
  if (isChanged('isPinned')) set('pinned', form.isPinned ? ['true'] : []);
  if (isChanged('comments')) set('comments', form.comments ? [form.comments] : []);
  if (isChanged('copies')) set('mp-syndicate-to', form.copies);
  if (isChanged('published')) {
    set('published', form.published ? [readDate('published', form.published, form.zone).text] : []);
  }
  if (isChanged('target') || isChanged('response')) {
    const [former = ''] = valuesOf(before, shown.response);
    if (shown.target) setFirst(shown.response, '');
    const target = isChanged('target') ? checkedTarget(form.target) : former;
    if (form.target) set(form.response, [target, ...valuesOf(properties, form.response)]);
  }
  for (const kind of MEDIA_KINDS) {
    const [rows = [], former] = [form, shown].map(({ attachments }) => attachments.filter((row) => row.kind === kind));
    if (!isDeepStrictEqual(rows, former)) set(kind, mediaValues(kind, rows, before));
  }
  if (asDraft !== isDraft(before)) set('post-status', asDraft ? ['draft'] : []);
  return properties;
}

function checkedTarget(target: string): string {
  if (target === '' || isWebUrl(target)) return target;
  throw new InvalidInput('target', `"${shorten(target, 60)}" is not a web address. It has to start with https://.`);
}
