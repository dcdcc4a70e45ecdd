import type { FastifyReply } from 'fastify';
import type { Context } from '../../base/context.js';
import { listPasskeys, usablePasskeys } from '../../core/sessions/passkeys.js';
import { settingOf } from '../../core/settings/admin-settings.js';
import { adminCsp } from '../admin/frame/headers.js';
import { plainPage } from '../admin/frame/page.js';

interface SignInView {
  /** The route to return to. */
  next: string;
  /** That of a valid link. */
  token?: string;
  isByQrCode?: boolean;
  problem?: string;
}

export function signInPage(context: Context, reply: FastifyReply, view: SignInView): FastifyReply {
  const me = view.token ? undefined : settingOf(context, 'ADMIN_ME');
  // `form-action` also covers the redirects after a POST, and those lead to the provider and wherever it sends on.
  const headers = { 'Content-Security-Policy': adminCsp(me && '*') };
  const hasPasskey = !view.token && usablePasskeys(context).length > 0;
  const data = {
    title: 'Sign in',
    scripts: hasPasskey ? ['passkeys.js'] : [],
    me,
    hasPasskey,
    // Either way in is for a device of the owner's own.
    remembers: hasPasskey || view.isByQrCode,
    hasOnlyFormerPasskeys: !view.token && !hasPasskey && listPasskeys(context.db).length > 0,
  };
  return plainPage(context, reply, 'admin/sign-in', { ...data, ...view }, headers);
}
