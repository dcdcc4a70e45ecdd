import type { OutboundOptions } from '../../../base/http/outbound/fetch.js';
import type { Account, Secrets } from '../service/accounts.js';
import { valueAt } from '../service/json.js';
import { ask, Refusal, requiredText, SignedOut, type Site } from '../service/requests.js';

export async function createSession(
  site: Site,
  server: string,
  identifier: string,
  password: string,
  signal?: AbortSignal,
) {
  const options = { json: { identifier, password }, signal };
  return (await ask(site, `${server}/xrpc/com.atproto.server.createSession`, options, [password])).json;
}

export function tokensIn(session: unknown): Secrets {
  return { token: requiredText(session, 'accessJwt'), refreshToken: requiredText(session, 'refreshJwt') };
}

/** A token that has run out gets a 400, not a 401. */
function isTokenRefused(error: unknown): error is Refusal {
  return error instanceof Refusal && (error.status === 401 || ['ExpiredToken', 'InvalidToken'].includes(error.code));
}

/** One account's requests to its PDS, which passes on those that are for the AppView. */
export class BlueskyClient {
  requests = 0;
  #secrets: Secrets;

  /** `keep` stores renewed tokens for all workers. Without it, the stored session is left as it is. */
  constructor(
    private readonly site: Site,
    readonly account: Account,
    readonly signal?: AbortSignal,
    private readonly keep?: (old: Secrets, renewed: Secrets) => Promise<void>,
  ) {
    this.#secrets = account.secrets;
  }

  query(method: string, parameters: Record<string, string> = {}, options: OutboundOptions = {}): Promise<unknown> {
    return this.call(`${method}?${new URLSearchParams(parameters)}`, options);
  }

  async check(): Promise<void> {
    const session = await this.query('com.atproto.server.getSession');
    requiredText(session, 'did');
    if (valueAt(session, 'active') !== false) return;
    throw new Refusal(`The account is not active on ${this.account.server}. If it has moved, connect it again.`, 0);
  }

  async call(method: string, options: OutboundOptions): Promise<unknown> {
    try {
      return await this.#send(method, this.#secrets.token, options);
    } catch (error) {
      if (!isTokenRefused(error)) throw error;
      await this.#renew(error);
      return this.#send(method, this.#secrets.token, options);
    }
  }

  async #send(method: string, token: string, options: OutboundOptions): Promise<unknown> {
    const headers = { ...options.headers, authorization: `Bearer ${token}` };
    const url = `${this.account.server}/xrpc/${method}`;
    this.requests++;
    return (await ask(this.site, url, { ...options, headers, signal: this.signal }, [token])).json;
  }

  /** Sign-ins are scarce, so the app password is for when the refresh token has run out too. */
  async #renew(cause: Refusal): Promise<void> {
    const { server, remoteId, name } = this.account;
    const old = this.#secrets;
    const { refreshToken = '', appPassword = '' } = old;
    const signIn = (error: unknown): Promise<unknown> => {
      if (!isTokenRefused(error)) throw error;
      return createSession(this.site, server, remoteId, appPassword, this.signal);
    };
    try {
      const session = this.keep
        ? await this.#send('com.atproto.server.refreshSession', refreshToken, { method: 'POST' }).catch(signIn)
        : await signIn(cause);
      this.#secrets = { ...tokensIn(session), appPassword };
    } catch (error) {
      throw error instanceof Refusal ? new SignedOut(name, error) : error;
    }
    await this.keep?.(old, this.#secrets);
  }
}
