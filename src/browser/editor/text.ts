import { announceInput, type TextField } from './form.js';

/** Types over a range, in a way that Undo can take back. */
export function typeOver(field: TextField, start: number, end: number, text: string): void {
  field.focus({ preventScroll: true });
  field.setSelectionRange(start, end);
  if (start === end && !text) return;
  if (document.execCommand(text ? 'insertText' : 'delete', false, text)) return;
  field.setRangeText(text, start, end, 'end');
  announceInput(field);
}
