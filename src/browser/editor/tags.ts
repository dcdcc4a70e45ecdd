import { find } from '../page/find.js';
import { content, type TextField } from './form.js';
import { typeOver } from './text.js';

interface Typing {
  typed?: string;
  tags: string[];
  ending: string;
}

const MAX_SUGGESTIONS = 6;
const HASHTAG_SO_FAR = /(?<=(?:^|[\s(])#)[\p{L}\p{N}\p{M}_-]*$/u;
const HASHTAG = /^[\p{L}\p{N}\p{M}_-]+$/u;

const known = [...find('#known-tags', HTMLDataListElement).options].map(({ value }) => value);
const fold = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** What is being typed at the cursor, the tags that could be meant, and what follows a chosen one. */
function inNote(field: TextField): Typing {
  const end = field.selectionEnd ?? 0;
  const typed = HASHTAG_SO_FAR.exec(field.value.slice(Math.max(0, end - 100), end))?.[0];
  return { typed, tags: known.filter((tag) => HASHTAG.test(tag)), ending: ' ' };
}

function inTagsField(field: TextField): Typing {
  const given = field.value.split(',').map((tag) => tag.trim());
  const typed = field.value
    .slice(0, field.selectionEnd ?? 0)
    .split(',')
    .at(-1)
    ?.trimStart();
  return { typed: typed || undefined, tags: known.filter((tag) => !given.includes(tag)), ending: ', ' };
}

/** The box lies over other things, so that nothing moves when it comes or goes. */
function suggestIn(field: TextField, box: HTMLElement, read: (field: TextField) => Typing): void {
  const hide = (): boolean => box.toggleAttribute('hidden', true);
  const offer = ({ typed = '', tags, ending }: Typing): void => {
    const end = field.selectionEnd ?? 0;
    const matches = tags.filter((tag) => fold(tag).startsWith(fold(typed)));
    const buttons = matches.slice(0, MAX_SUGGESTIONS).map((tag) => {
      const button = Object.assign(document.createElement('button'), { type: 'button', textContent: `#${tag}` });
      button.addEventListener('click', () => typeOver(field, end - typed.length, end, tag + ending));
      return button;
    });
    box.replaceChildren(...buttons);
    box.hidden = buttons.length === 0;
  };

  field.addEventListener('input', (event) => {
    const typing = read(field);
    // After Undo, the tag that was taken back is not offered again.
    const isTyped = event instanceof InputEvent && !event.inputType.startsWith('history');
    if (isTyped && typing.typed !== undefined) offer(typing);
    else hide();
  });
  for (const type of ['click', 'blur']) field.addEventListener(type, hide);
  (field as HTMLElement).addEventListener('keydown', (event) => {
    if (box.hidden || event.isComposing) return;
    if (event.key === 'Tab' && !event.shiftKey) {
      event.preventDefault();
      find('button', HTMLElement, box).click();
    } else if (/^(Escape|Arrow|Home|End)/.test(event.key)) hide();
  });
  // Keeps the cursor, and a phone's keyboard, in the field.
  box.addEventListener('mousedown', (event) => event.preventDefault());
}

/** Offers the owner's tags after a # in the note, and in the tags field. Tab takes the first. */
export function suggestTags(): void {
  const category = find('#category', HTMLInputElement);
  category.removeAttribute('list');
  suggestIn(content, find('.strip .suggestions', HTMLElement), inNote);
  suggestIn(category, find('#category + .suggestions', HTMLElement), inTagsField);
}
