// A source in an export's manifest, which also holds what OPML and CSV have no place for.

import type { Source } from '../../../core/following/source.js';
import { textAt } from '../../../core/notes/json-paths.js';
import type { Value } from '../../../core/notes/properties.js';
import { accountLine, feedLine, type Line } from './line.js';

export function exportedSource(source: Source): object {
  const { kind, address, name, ownName, handle, page, folder, isMuted, hidesBoosts } = source;
  return { kind, address, name, ownName, handle, page, folder, isMuted, hidesBoosts };
}

export function lineOfExported(exported: Value, index: number): Line {
  const text = (key: string): string => textAt(exported, key);
  const line = text('kind') === 'account' ? accountLine : feedLine;
  return line(`following ${index + 1}`, text('address'), {
    name: text('name'),
    ownName: text('own_name'),
    handle: text('handle'),
    page: text('page'),
    folder: text('folder'),
    isMuted: text('is_muted') === 'true',
    hidesBoosts: text('hides_boosts') === 'true',
  });
}
