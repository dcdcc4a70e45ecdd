import type { FastifyReply } from 'fastify';
import type { Context } from '../../base/context.js';
import { adminCsp } from '../admin/headers.js';
import { plainPage } from '../admin/page.js';

interface SignInView {
  /** The route to return to. */
  next: string;
  /** That of a valid link. */
  token?: string;
  problem?: string;
}

export function signInPage(context: Context, reply: FastifyReply, view: SignInView): FastifyReply {
  const me = view.token ? undefined : context.config.ADMIN_ME;
  // `form-action` also covers the redirects after a POST, and those lead to the provider and wherever it sends on.
  const headers = { 'Content-Security-Policy': adminCsp(me && '*') };
  return plainPage(context, reply, 'admin/sign-in', { title: 'Sign in', me, ...view }, headers);
}
