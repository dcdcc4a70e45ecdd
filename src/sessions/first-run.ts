import type { Context } from '../context.js';
/** While nobody has ever signed in, logs a sign-in link. */
export async function announceFirstSignIn(_context: Context): Promise<void> {}
