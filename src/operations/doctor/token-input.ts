import { createInterface } from 'node:readline';
import { UserError } from '../../base/errors.js';
import { MAX_TOKEN_LENGTH } from '../../protocols/indieauth/token-syntax.js';

/** How long a pipe that was not asked for may stay silent. Under cron, ssh or a supervisor it never closes. */
const UNASKED_WAIT_MS = 500;

/** With no output stream, readline does not show what is typed. */
function prompt(what: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, terminal: true });
  process.stderr.write(`Paste the ${what}, which is not shown, and press Enter: `);
  return new Promise<string>((resolve, reject) => {
    // A key's file is often pasted whole, and begins with comments.
    terminal
      .on('line', (line) => line.startsWith('#') || resolve(line))
      .once('close', () => reject(new UserError('Cancelled.')));
  }).finally(() => {
    terminal.close();
    process.stderr.write('\n');
  });
}

/** A token is ASCII, so dropping byte-order marks and zero bytes reads the UTF-16 that Windows saves, too. */
function firstLine(waitMs: number | undefined): Promise<string> {
  const input = process.stdin.setEncoding('latin1');
  let text = '';
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      input.destroy();
      resolve(text.split(/[\r\n]/)[0] ?? '');
    };
    // On a busy machine the timer can be due before what is waiting in the pipe has been read.
    const timer = waitMs === undefined ? undefined : setTimeout(() => setImmediate(finish), waitMs);
    input.on('end', finish).on('error', finish);
    input.on('data', (chunk) => {
      text = `${text}${chunk}`.replaceAll('\0', '').replace(/^(\xEF\xBB\xBF|\xFF\xFE|\xFE\xFF)?\s*/, '');
      if (/[\r\n]/.test(text) || text.length > MAX_TOKEN_LENGTH * 2) finish();
    });
  });
}

/** Waits only when asked to. Otherwise it takes a token that is already there, and leaves a terminal alone. */
export async function readToken(isAsked: boolean, what = 'token'): Promise<string | undefined> {
  if (isAsked) return process.stdin.isTTY ? prompt(what) : firstLine(undefined);
  return process.stdin.isTTY ? undefined : (await firstLine(UNASKED_WAIT_MS)) || undefined;
}
