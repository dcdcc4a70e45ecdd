import { HttpError } from '../../base/http/errors.js';
import { printable } from '../../base/text.js';

const CODES = {
  401: 'invalid_token',
  403: 'forbidden',
  429: 'too_many_requests',
  503: 'temporarily_unavailable',
} as const;

export type TokenStatus = keyof typeof CODES;

/** Why a token was not accepted. `code` is the `error` of the answer; the message never holds the token. */
export class TokenError extends HttpError {
  readonly code: (typeof CODES)[TokenStatus];

  constructor(
    override readonly statusCode: TokenStatus,
    message: string,
    /** For the Retry-After header of a 429. */
    readonly retryAfterSeconds?: number,
  ) {
    super(statusCode, printable(message));
    this.code = CODES[statusCode];
  }
}
