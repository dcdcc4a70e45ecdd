import { TokenError } from './token-error.js';

export const MAX_TOKEN_LENGTH = 8192;

/** Refuses, without asking anyone, what could not travel in an Authorization header. */
export function checkTokenSyntax(token: string): void {
  if (token.length <= MAX_TOKEN_LENGTH && /^[!-~]+$/.test(token)) return;
  throw new TokenError(
    401,
    `A token is 1 to ${MAX_TOKEN_LENGTH} ASCII characters with no spaces, and this is not. Check how it was copied.`,
  );
}
