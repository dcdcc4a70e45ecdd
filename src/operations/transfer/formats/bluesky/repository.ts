import { fromUint8Array } from '@atcute/car';
import { decode, toCidLink } from '@atcute/cbor';
import { messageOf, UserError } from '../../../../base/errors.js';
import { listAt, textAt } from '../../../../core/notes/json-paths.js';
import type { Value } from '../../../../core/notes/properties.js';
import { MAX_NESTING, MAX_POST_BYTES } from '../../limits.js';

export interface Repository {
  did: string;
  /** By `collection/key`. A record is decoded when it is asked for, so that a damaged one costs no other. */
  records: Map<string, () => Value>;
}

function readTree(bytes: Buffer): Repository {
  const car = fromUint8Array(bytes);
  const blocks = new Map<string, Uint8Array>();
  for (const { cid, bytes: block } of car) blocks.set(toCidLink(cid).$link, block);
  const read = (cid: string): Value => {
    const block = blocks.get(cid);
    if (!block || block.length > MAX_POST_BYTES) throw new UserError(`Its block ${cid} is missing or too large.`);
    // As JSON, links are `{$link}` and bytes `{$bytes}`.
    return JSON.parse(JSON.stringify(decode(block)));
  };

  const records: Repository['records'] = new Map();
  const seen = new Set<string>();
  const walk = (cid: string, depth: number): void => {
    if (!cid) return;
    if (seen.has(cid) || depth > MAX_NESTING) throw new UserError('Its list of records is no tree.');
    seen.add(cid);
    const node = read(cid);
    walk(textAt(node, 'l', '$link'), depth + 1);
    let key = '';
    for (const entry of listAt(node, 'e')) {
      // Each key is written as the length that it shares with the one before, and the rest.
      key = key.slice(0, Number(textAt(entry, 'p'))) + Buffer.from(textAt(entry, 'k', '$bytes'), 'base64').toString();
      if (key.length > 1024) throw new UserError('A key in its list of records is too long.');
      records.set(key, read.bind(undefined, textAt(entry, 'v', '$link')));
      walk(textAt(entry, 't', '$link'), depth + 1);
    }
  };
  const commit = read(car.roots[0]?.$link ?? '');
  const did = textAt(commit, 'did');
  if (!/^did:[a-z]+:[\w.:%-]{1,500}$/.test(did)) throw new UserError('It names no account.');
  walk(textAt(commit, 'data', '$link'), 0);
  return { did, records };
}

/** An account's records. Versions 2 and 3 of the format differ only in what is not read here. */
export function readRepository(bytes: Buffer): Repository {
  try {
    return readTree(bytes);
  } catch (cause) {
    throw new UserError(`It is not a whole Bluesky repository. Download it again. (${messageOf(cause)})`, { cause });
  }
}
