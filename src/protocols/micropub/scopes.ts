import { MicropubError } from './errors.js';

/** Any one of the scopes is enough, and the first is the one to ask for. `post` is the old name of `create`. */
const SCOPES_FOR = {
  publish: ['create', 'post'],
  create: ['create', 'post', 'draft'],
  update: ['update'],
  delete: ['delete'],
  undelete: ['undelete', 'delete'],
  upload: ['media', 'create', 'post', 'draft'],
  query: ['create', 'post', 'draft', 'update', 'delete', 'undelete', 'media'],
} as const;

export type Permission = keyof typeof SCOPES_FOR;
export type Scopes = readonly string[];

export function allows(scopes: Scopes, permission: Permission): boolean {
  return SCOPES_FOR[permission].some((scope) => scopes.includes(scope));
}

/** `subject` says what was tried, such as "Publishing a draft". */
export function requirePermission(scopes: Scopes, permission: Permission, subject = 'This request'): void {
  if (allows(scopes, permission)) return;
  const [needed] = SCOPES_FOR[permission];
  const held = scopes.length > 0 ? `only "${scopes.join(' ')}"` : 'none';
  const message = `${subject} needs the scope "${needed}", and the token has ${held}. Sign in again and grant it.`;
  throw new MicropubError(401, 'insufficient_scope', message, needed);
}
