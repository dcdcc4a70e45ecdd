import { codeOf, UserError } from '../../errors.js';

/**
 * A request to another server got no usable answer. `refused`, `too-large` and `redirects` would only happen again;
 * `timeout` and `network` are worth a retry.
 */
export class OutboundError extends UserError {
  constructor(
    readonly reason: 'refused' | 'too-large' | 'redirects' | 'timeout' | 'network',
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

const NO_CONNECTION =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|UND_ERR_CONNECT_TIMEOUT|ERR_TLS_.*|.*CERT.*)$/;

/** Whether the other server is known to have got nothing. After any other failure it may have acted on the request. */
export function isUnreached(error: unknown): boolean {
  return error instanceof OutboundError && (error.reason === 'refused' || NO_CONNECTION.test(codeOf(error.cause)));
}
