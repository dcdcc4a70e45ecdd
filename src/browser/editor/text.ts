import { announceInput, type TextField } from './form.js';

/** Splitting into the characters that people see is too slow to repeat at each key in a longer text. */
const EXACT_COUNT_LENGTH = 5000;
const MARKS: Record<string, [string, string]> = { b: ['**', '**'], i: ['*', '*'], k: ['[', '](https://)'] };

/** Types over a range, in a way that Undo can take back. */
export function typeOver(field: TextField, start: number, end: number, text: string): void {
  field.focus();
  field.setSelectionRange(start, end);
  if (document.execCommand('insertText', false, text)) return;
  field.setRangeText(text, start, end, 'end');
  announceInput(field);
}

export function countCharacters(field: TextField, output: HTMLElement): void {
  const segmenter = Intl.Segmenter && new Intl.Segmenter();
  field.addEventListener('input', () => {
    const { value } = field;
    const count = [...(segmenter && value.length < EXACT_COUNT_LENGTH ? segmenter.segment(value) : value)].length;
    output.textContent = count ? count.toLocaleString('en') : '';
    output.title = count === 1 ? '1 character' : `${count} characters`;
  });
}

export function formatOnShortcuts(field: HTMLTextAreaElement): void {
  // On a Mac, Control with these letters moves the cursor.
  const modifier = /Mac|iP/.test(navigator.platform) ? 'metaKey' : 'ctrlKey';
  field.addEventListener('keydown', (event) => {
    const marks = event[modifier] && !event.altKey && !event.shiftKey && MARKS[event.key];
    if (!marks || field.classList.contains('code')) return;
    event.preventDefault();
    const start = field.selectionStart;
    const text = field.value.slice(start, field.selectionEnd).trimEnd();
    typeOver(field, start, start + text.length, marks.join(text));
    const inside = start + marks[0].length;
    if (event.key === 'k' && text) field.setSelectionRange(inside + text.length + 2, field.selectionEnd - 1);
    else field.setSelectionRange(inside, inside + text.length);
  });
}

export function growWithText(field: HTMLTextAreaElement): void {
  if (CSS.supports('field-sizing', 'content')) return;
  field.addEventListener('input', () => {
    field.style.height = 'auto';
    field.style.height = `${field.scrollHeight}px`;
  });
}
