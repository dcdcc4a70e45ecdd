import type { FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { fields } from '../../base/http/serving/fields.js';
import { settingOf } from '../../core/settings/admin-settings.js';
import { OWNER_UNSET } from '../indieauth/owner.js';
import { TokenError } from '../indieauth/token-error.js';
import { verifyToken } from '../indieauth/verify.js';
import { MicropubError } from './errors.js';
import { requirePermission, type Scopes } from './scopes.js';

const NO_TOKEN =
  'No access token arrived. Send it as "Authorization: Bearer …" or as the field "access_token". ' +
  'If the app did send the header, a proxy in front of the site has removed it.';

/** Any other scheme in the header, such as Basic, is meant for a proxy. */
export function tokensOutsideBody(request: FastifyRequest): string[] {
  const bearer = /^bearer\s+(.+)/i.exec(request.headers.authorization ?? '')?.[1];
  return [bearer ?? '', ...fields(request.query, 'access_token')];
}

/** The token of one request, wherever and whenever it arrives. */
export class Access {
  #token = '';
  #scopes: Scopes | undefined;

  constructor(
    private readonly context: Context,
    private readonly request: FastifyRequest,
  ) {
    for (const token of tokensOutsideBody(request)) this.offer(token);
    // With a token, verifying it says the same.
    if (!this.hasToken && !settingOf(context, 'ADMIN_ME')) throw new TokenError(503, OWNER_UNSET);
  }

  get hasToken(): boolean {
    return this.#token !== '';
  }

  /** The same token may come twice, because Quill sends it so. */
  offer(written: string): void {
    const token = written.trim();
    // A plus sign that a client left unescaped in a form reads as a space.
    if (token === '' || token.replaceAll(' ', '+') === this.#token) return;
    if (this.hasToken && token !== this.#token) {
      throw new InvalidInput('access_token', 'The request has two different access tokens. Send one.');
    }
    this.#token = token;
  }

  /** Verifies the token, once. */
  async scopes(): Promise<Scopes> {
    if (!this.hasToken) throw new MicropubError(401, 'unauthorized', NO_TOKEN);
    this.#scopes ??= (await verifyToken(this.context, this.#token, this.request.ip)).scopes;
    return this.#scopes;
  }
}

export async function authorizeQuery(context: Context, request: FastifyRequest): Promise<void> {
  requirePermission(await new Access(context, request).scopes(), 'query');
}
