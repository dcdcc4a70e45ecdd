import type { Context } from '../../base/context.js';
import { createSignInLink } from './links.js';
import { hasAnyoneSignedIn } from './store.js';

/** While nobody has ever signed in, logs a sign-in link. */
export async function announceFirstSignIn(context: Context): Promise<void> {
  const { db, log } = context;
  if (hasAnyoneSignedIn(db)) return;
  try {
    const url = await createSignInLink(context);
    log.info(
      { event: 'first_sign_in' },
      `To sign in, open ${url} within 10 minutes. "starpunk login" prints another link.`,
    );
  } catch (error) {
    log.warn({ err: error }, 'No sign-in link could be made. Run "starpunk login" for one.');
  }
}
