import type { Context } from '../../../base/context.js';
import { isSameToken } from '../../../base/tokens.js';
import { sign } from '../../comments/signing.js';
import { SIZES, type SizeName } from './sizes.js';

/** Without it, a link or a page elsewhere could have the owner's browser make us fetch anything. */
function signatureOf({ db }: Context, url: string, size: string): string {
  return sign(db, `picture ${size} ${url}`).slice(0, 22);
}

/** Where the admin's pages get a picture that is on another host. Empty for an empty `url`. */
export function pictureAddress(context: Context, url: string | undefined, size: SizeName): string {
  if (!url) return '';
  const query = new URLSearchParams({ size, url, signature: signatureOf(context, url, size) });
  return context.urls.path(`/admin/reader/picture?${query}`);
}

export function isSigned(context: Context, url: string, size: string, signature: string): size is SizeName {
  return Object.hasOwn(SIZES, size) && isSameToken(signature, signatureOf(context, url, size));
}
