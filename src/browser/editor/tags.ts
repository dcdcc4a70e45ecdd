import { find } from '../page/find.js';
import { content, form, type TextField } from './form.js';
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

/** Offers the owner's tags after a # in the note, and in the tags field. Tab takes the first. */
export function suggestTags(): void {
  const box = find('.suggestions', HTMLElement, form);
  const category = find('[name="category"]', HTMLInputElement, form);
  const hide = (): boolean => box.toggleAttribute('hidden', true);
  category.removeAttribute('list');

  function offer(field: TextField, { typed, tags, ending }: Typing): void {
    const matches = typed === undefined ? [] : tags.filter((tag) => fold(tag).startsWith(fold(typed)));
    const end = field.selectionEnd ?? 0;
    const buttons = matches.slice(0, MAX_SUGGESTIONS).map((tag) => {
      const button = Object.assign(document.createElement('button'), { type: 'button', textContent: `#${tag}` });
      button.addEventListener('click', () => typeOver(field, end - (typed?.length ?? 0), end, tag + ending));
      return button;
    });
    box.replaceChildren(...buttons);
    box.hidden = buttons.length === 0;
    (field.closest('label') ?? field).after(box);
  }

  for (const [field, read] of [
    [content, inNote],
    [category, inTagsField],
  ] as [TextField, typeof inNote][]) {
    field.addEventListener('input', (event) => (event.isTrusted ? offer(field, read(field)) : hide()));
    field.addEventListener('click', hide);
    (field as HTMLElement).addEventListener('keydown', (event) => {
      if (box.hidden || event.isComposing) return;
      if (event.key === 'Tab' && !event.shiftKey) {
        event.preventDefault();
        find('button', HTMLElement, box).click();
      } else if (/^(Escape|Arrow|Home|End)/.test(event.key)) hide();
    });
  }
  // Not for a button: it would move out from under the pointer, half way through the click.
  form.addEventListener('focusin', ({ target }) => (target as Element).matches('input, textarea') && hide());
  // Keeps the cursor, and a phone's keyboard, in the field.
  box.addEventListener('mousedown', (event) => event.preventDefault());
}
