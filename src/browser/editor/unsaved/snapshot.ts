import { form } from '../form.js';
import { type Attachment, readAttachments, writeAttachments } from '../media/rows.js';

/** All that the form holds. */
export interface Snapshot {
  identity: Record<string, string>;
  fields: Record<string, string>;
  choices?: Record<string, boolean>;
  attachments: Attachment[];
}

const all = (selector: string): HTMLInputElement[] => [...form.querySelectorAll<HTMLInputElement>(selector)];
/** They come back with the text, so that an edit of an older version is still caught as one. */
const identity = all('[name="key"], [name="version"], [name="zone"]');
const fields = all(
  ':is(input, select, textarea)[name]:not([type="hidden"], [type="file"], [type="checkbox"], [name^="media_"])',
);
const boxes = all('[data-choice]');

const valuesOf = (controls: HTMLInputElement[]): Record<string, string> =>
  Object.fromEntries(controls.map(({ name, value }) => [name, value]));
const nameOf = (box: HTMLInputElement): string => `${box.name} ${box.value}`;

export function takeSnapshot(): Snapshot {
  return {
    identity: valuesOf(identity),
    fields: valuesOf(fields),
    choices: Object.fromEntries(boxes.map((box) => [nameOf(box), box.checked])),
    attachments: readAttachments(),
  };
}

export function saysTheSame(one: Snapshot, other: Snapshot): boolean {
  const textOf = ({ fields, choices, attachments }: Snapshot): string => JSON.stringify([fields, choices, attachments]);
  return textOf(one) === textOf(other);
}

/** Unfolds what it changes, so that nothing is set out of sight. */
function put<Key extends 'value' | 'checked'>(
  control: HTMLInputElement,
  key: Key,
  value?: HTMLInputElement[Key],
): void {
  if (value === undefined || control[key] === value) return;
  control[key] = value;
  control.closest('details')?.toggleAttribute('open', true);
}

export function showSnapshot(snapshot: Snapshot): void {
  for (const control of identity) put(control, 'value', snapshot.identity[control.name]);
  for (const control of fields) put(control, 'value', snapshot.fields[control.name]);
  for (const box of boxes) put(box, 'checked', snapshot.choices?.[nameOf(box)]);
  // Writing them anew would drop those that are still on their way.
  if (JSON.stringify(readAttachments()) !== JSON.stringify(snapshot.attachments))
    writeAttachments(snapshot.attachments);
}
