import type { OutboundOptions } from '../../../base/http/outbound/fetch.js';
import type { Account } from '../service/accounts.js';
import { type Answer, absentOn, ask, Refusal, requiredText, SignedOut, type Site } from '../service/requests.js';

export const SCOPES = 'read:accounts read:statuses read:search write:statuses write:media write:favourites';

export function statusPath(id: string, rest = ''): string {
  return `/api/v1/statuses/${encodeURIComponent(id)}${rest}`;
}

/** One account's requests to its server. */
export class MastodonClient {
  requests = 0;

  constructor(
    private readonly site: Site,
    readonly account: Account,
    readonly signal?: AbortSignal,
  ) {}

  async ask(path: string, options: OutboundOptions = {}): Promise<Answer> {
    const { server, name, secrets } = this.account;
    const headers = { ...options.headers, authorization: `Bearer ${secrets.token}` };
    this.requests++;
    try {
      return await ask(this.site, server + path, { ...options, headers, signal: this.signal }, [secrets.token]);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.status === 401) throw new SignedOut(name, error);
      if (error.status !== 403 || !/scope/i.test(error.code)) throw error;
      throw new Refusal(`${error.message} Connect ${name} again, with a token that has ${SCOPES}.`, 403);
    }
  }

  async json(path: string, options?: OutboundOptions): Promise<unknown> {
    return (await this.ask(path, options)).json;
  }

  async check(): Promise<void> {
    requiredText(await this.json('/api/v1/accounts/verify_credentials'), 'id');
  }

  /** Undefined if it is gone. A proxy with no server behind it says 404 too, so the server has to show that it is up. */
  async unlessGone(path: string, options?: OutboundOptions): Promise<unknown> {
    const json = await this.json(path, options).catch(absentOn(404, 410));
    if (json === undefined) await this.check();
    return json;
  }
}
