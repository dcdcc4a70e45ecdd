import { UserError } from '../../errors.js';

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
