import { HttpError } from '../../base/http/errors.js';
import { printable } from '../../base/text.js';

export interface Endpoints {
  authorization?: string;
  token?: string;
  /** The rest comes only with metadata. */
  metadata?: string;
  introspection?: string;
  issuer?: string;
  /** Whether the provider says that it sends `iss` with every sign-in. */
  promisesIss?: boolean;
}

/** The owner's IndieAuth provider. */
export interface Provider extends Endpoints {
  /** The URLs that count as the owner: ADMIN_ME first, then those that it redirects through. */
  owners: string[];
}

/** The provider cannot be found or cannot be used, so nobody can be let in. */
export class ProviderError extends HttpError {
  constructor(message: string) {
    super(503, printable(message));
  }
}

/** The settings or the profile page name no provider. Unlike an outage, this is no reason to use an earlier one. */
export class NoProvider extends ProviderError {}
