import { typeOver } from './editor-text.js';

const MAX_SUGGESTIONS = 6;
const HASHTAG_SO_FAR = /(?<=(?:^|[\s(])#)[\p{L}\p{N}\p{M}_-]*$/u;
const HASHTAG = /^[\p{L}\p{N}\p{M}_-]+$/u;

const known = [...document.getElementById('known-tags').options].map(({ value }) => value);
const fold = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** What is being typed at the cursor, the tags that could be meant, and what follows a chosen one. */
function inNote(field) {
  const typed = HASHTAG_SO_FAR.exec(field.value.slice(Math.max(0, field.selectionEnd - 100), field.selectionEnd))?.[0];
  return { typed, tags: known.filter((tag) => HASHTAG.test(tag)), ending: ' ' };
}

function inTagsField(field) {
  const given = field.value.split(',').map((tag) => tag.trim());
  const typed = field.value.slice(0, field.selectionEnd).split(',').at(-1).trimStart();
  return { typed: typed || undefined, tags: known.filter((tag) => !given.includes(tag)), ending: ', ' };
}

/** Offers the owner's tags after a # in the note, and in the tags field. Tab takes the first. */
export function suggestTags(form) {
  const box = form.querySelector('.suggestions');
  const { content, category } = form.elements;
  const hide = () => box.toggleAttribute('hidden', true);
  category.removeAttribute('list');

  function offer(field, { typed, tags, ending }) {
    const matches = typed === undefined ? [] : tags.filter((tag) => fold(tag).startsWith(fold(typed)));
    const end = field.selectionEnd;
    const buttons = matches.slice(0, MAX_SUGGESTIONS).map((tag) => {
      const button = Object.assign(document.createElement('button'), { type: 'button', textContent: `#${tag}` });
      button.addEventListener('click', () => typeOver(field, end - typed.length, end, tag + ending));
      return button;
    });
    box.replaceChildren(...buttons);
    box.hidden = buttons.length === 0;
    (field.closest('label') ?? field).after(box);
  }

  for (const [field, read] of [
    [content, inNote],
    [category, inTagsField],
  ]) {
    field.addEventListener('input', (event) => (event.isTrusted ? offer(field, read(field)) : hide()));
    field.addEventListener('click', hide);
    field.addEventListener('keydown', (event) => {
      if (box.hidden || event.isComposing) return;
      if (event.key === 'Tab' && !event.shiftKey) {
        event.preventDefault();
        box.firstElementChild.click();
      } else if (/^(Escape|Arrow|Home|End)/.test(event.key)) hide();
    });
  }
  // Not for a button: it would move out from under the pointer, half way through the click.
  form.addEventListener('focusin', ({ target }) => target.matches('input, textarea') && hide());
  // Keeps the cursor, and a phone's keyboard, in the field.
  box.addEventListener('mousedown', (event) => event.preventDefault());
}
