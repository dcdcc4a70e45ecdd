import { isObject, textOf, type Value } from '../../core/notes/properties.js';
import type { Field } from './urlencoded.js';

const isPhoto = (field: Field | undefined): boolean => field?.[0] === 'photo[]' || field?.[0] === 'photo';
const isAlt = (field: Field | undefined): boolean => field?.[0] === 'mp-photo-alt[]' || field?.[0] === 'mp-photo-alt';

/**
 * The Micro.blog app sends each alt text right after its photo and leaves blank ones out, so that counting would put
 * them on the wrong photos. Where the fields have that order, this numbers each alt text after the photo before it.
 */
export function numberAltTexts(fields: Field[]): Field[] {
  const first = fields.findIndex(isAlt);
  if (first < 0 || !fields.every((field, index) => !isAlt(field) || isPhoto(fields[index - 1]))) return fields;
  // One text after all the photos could be either. Only that app is known to mean the last, and it names a destination.
  if (first > fields.findLastIndex(isPhoto) && !fields.some(([name]) => name === 'mp-destination')) return fields;
  let photos = 0;
  return fields.map((field) => {
    if (isPhoto(field)) photos++;
    return isAlt(field) ? [`mp-photo-alt[${photos - 1}]`, field[1]] : field;
  });
}

/** Pairs by position. An alt text that a photo already has stands. */
export function withAltTexts(photos: Value[], altTexts: Value[]): Value[] {
  return photos.map((photo, index) => {
    const alt = textOf(altTexts[index]);
    if (!photo || !alt.trim()) return photo;
    return isObject(photo) ? { alt, ...photo } : { value: photo, alt };
  });
}
