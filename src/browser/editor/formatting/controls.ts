// The buttons, keys and pasting that write Markdown.
import { find } from '../../page/find.js';
import { content, control, form, isCommandKey, keyOf } from '../form.js';
import { typeOver } from '../text.js';
import type { Change, Selected } from './change.js';
import { continueList, dropDoubledMark, toggleLines } from './lines.js';
import { insertLink, pasteLink } from './links.js';
import { toggleMark } from './marks.js';

const FORMATS: Record<string, (selected: Selected) => Change> = {
  bold: (selected) => toggleMark(selected, '**'),
  italic: (selected) => toggleMark(selected, '*'),
  code: (selected) => toggleMark(selected, '`'),
  link: insertLink,
  heading: (selected) => toggleLines(selected, 'heading'),
  bullets: (selected) => toggleLines(selected, 'bullets'),
  numbers: (selected) => toggleLines(selected, 'numbers'),
  quote: (selected) => toggleLines(selected, 'quote'),
};

const row = find('.formats', HTMLElement);
const buttons = [...row.querySelectorAll<HTMLButtonElement>('[data-format]')];
let isApplying = false;

/** Whether there was a change to make. */
function apply(format: (selected: Selected) => Change | undefined): boolean {
  // WebKit reports the line breaks that a change types as if Enter was pressed.
  const change =
    !isApplying && format({ text: content.value, start: content.selectionStart, end: content.selectionEnd });
  if (!change) return false;
  isApplying = true;
  typeOver(content, change.from, change.to, change.insert);
  isApplying = false;
  if (change.select) content.setSelectionRange(...change.select);
  return true;
}

function press({ dataset: { format = '' } }: HTMLButtonElement): void {
  content.focus({ preventScroll: true });
  if (FORMATS[format]) apply(FORMATS[format]);
  // Undo and Redo, for which a phone has no keys.
  else document.execCommand(format);
}

/** The row is one stop for Tab, and the arrows move within it. */
function moveOnArrows(event: KeyboardEvent, at: number): void {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const next = step && buttons.at((at + step) % buttons.length);
  if (!next) return;
  event.preventDefault();
  for (const button of buttons) button.tabIndex = button === next ? 0 : -1;
  next.focus();
}

function continueListsOnEnter(): void {
  let isPlainBreak = false;
  content.addEventListener('keydown', (event) => {
    // A phone's keyboard holds Shift by itself at the start of a sentence.
    isPlainBreak = event.shiftKey && !matchMedia('(pointer: coarse)').matches;
  });
  // Not on keydown: Android names no keys, and Enter also confirms what an input method composes.
  content.addEventListener('beforeinput', (event) => {
    if (event.isComposing) return;
    const isEnter = event.inputType === 'insertLineBreak' && !isPlainBreak;
    if ((isEnter && apply(continueList)) || (event.data === ' ' && apply(dropDoubledMark))) event.preventDefault();
  });
}

export function offerFormatting(): void {
  form.addEventListener('input', () => {
    if (content.value || control('name').value) row.classList.add('wanted');
  });
  for (const [at, button] of buttons.entries()) {
    button.addEventListener('click', () => press(button));
    button.addEventListener('keydown', (event) => moveOnArrows(event, at));
    // Keeps the selection, and a phone's keyboard.
    button.addEventListener('mousedown', (event) => event.preventDefault());
  }
  if (content.classList.contains('code')) return;
  content.addEventListener('keydown', (event) => {
    const button = isCommandKey(event) && buttons.find(({ dataset }) => dataset.key === keyOf(event));
    if (!button) return;
    event.preventDefault();
    press(button);
  });
  content.addEventListener('paste', (event) => {
    const pasted = event.clipboardData?.getData('text/plain') ?? '';
    if (apply((selected) => pasteLink(selected, pasted))) event.preventDefault();
  });
  continueListsOnEnter();
}
