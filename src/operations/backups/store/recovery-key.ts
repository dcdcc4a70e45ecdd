import { generateX25519Identity, identityToRecipient } from 'age-encryption';
import { InvalidInput } from '../../../base/errors.js';

/** The secret half of the pair is never stored, and never part of a message. */
export interface KeyPair {
  recoveryKey: string;
  recipient: string;
}

/** A key file is a few lines. */
export const MAX_KEY_FILE_BYTES = 16_384;

export async function makeKeyPair(): Promise<KeyPair> {
  const recoveryKey = await generateX25519Identity();
  return { recoveryKey, recipient: await identityToRecipient(recoveryKey) };
}

/** Finds the key in a key file, or in what was pasted or typed: in any case, with spaces, or saved as UTF-16. */
export function findRecoveryKey(text: string): string | undefined {
  const joined = text.replace(/[\0\s]/g, '').toUpperCase();
  return /AGE-SECRET-KEY-1[A-Z\d]{58}/.exec(joined)?.[0];
}

export async function readKeyPair(text: string): Promise<KeyPair> {
  const recoveryKey = findRecoveryKey(text);
  if (!recoveryKey) {
    throw new InvalidInput('key', 'That is not a whole recovery key. One is AGE-SECRET-KEY-1 and 58 more characters.');
  }
  try {
    return { recoveryKey, recipient: await identityToRecipient(recoveryKey) };
  } catch {
    // The library's own message quotes the key.
    throw new InvalidInput('key', 'A character of that recovery key is wrong. Compare it with the one that you saved.');
  }
}

/** A file that `age --identity` reads, and that still explains itself in ten years. */
export function keyFileOf({ recoveryKey, recipient }: KeyPair, site: string, store = 'STORE'): string {
  return `# The recovery key for the backups of ${site}
# Keep it secret, and away from that server. Nothing else can open them.
# To get the site back, set BACKUP_S3_ACCESS_KEY and BACKUP_S3_SECRET_KEY to the store's keys, and run:
#   starpunk restore ${store} < THIS-FILE
# public key: ${recipient}
${recoveryKey}
`;
}
