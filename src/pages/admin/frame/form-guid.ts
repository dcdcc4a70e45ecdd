import { hash } from 'node:crypto';

/** The same form with the same text always has the same guid, so that sending it twice makes one thing. */
export function guidOfForm(form: unknown): string {
  const hex = hash('sha256', JSON.stringify(form));
  return `urn:uuid:${hex.replace(/(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5')}`;
}
