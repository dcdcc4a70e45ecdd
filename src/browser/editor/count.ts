import { find } from '../page/find.js';
import { content } from './form.js';

/** Chinese and Japanese are counted by the character. */
const WORD = /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]|[\p{L}\p{N}][^\s\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]*/gu;

/** The characters of a short text, and the words of a long one. */
export function showCount(): void {
  const output = find('#count', HTMLElement);
  const segmenter = Intl.Segmenter && new Intl.Segmenter();
  content.addEventListener('input', () => {
    const { value } = content;
    const isLong = value.length >= Number(content.dataset.longFrom);
    const count = (isLong ? (value.match(WORD) ?? []) : [...(segmenter?.segment(value) ?? value)]).length;
    output.title = `${count.toLocaleString('en')} ${isLong ? 'word' : 'character'}${count === 1 ? '' : 's'}`;
    output.textContent = isLong ? output.title : String(count || '');
  });
}
