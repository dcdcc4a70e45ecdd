import type { Properties } from '../../../core/notes/properties.js';
import { isDraft } from '../../../core/notes/visibility.js';
import { formOf } from '../editor/form.js';
import { summarizeAll, unshownProperties } from '../editor/summary.js';
import { abridged, type Passage, textChanges } from './text-changes.js';

function factsOf(properties: Properties, zone: string): Map<string, string> {
  // The addresses of copies arrive between versions, and are no edit.
  const others = unshownProperties(properties).filter((name) => name !== 'syndication');
  return new Map([
    ...Object.entries(summarizeAll(formOf({ properties }, zone))),
    ['Draft', isDraft(properties) ? 'yes' : 'no'],
    ['Also holds', others.map((name) => `${name}: ${JSON.stringify(properties[name]).slice(1, -1)}`).join('\n')],
  ]);
}

/** Each field that differs between two versions of a note. */
export function versionChanges(before: Properties, after: Properties, zone: string): [label: string, Passage[]][] {
  const [old, fresh] = [factsOf(before, zone), factsOf(after, zone)];
  return [...fresh].flatMap(([label, is]) => {
    const was = old.get(label) ?? '';
    return was === is ? [] : [[label, abridged(textChanges(was, is))]];
  });
}
