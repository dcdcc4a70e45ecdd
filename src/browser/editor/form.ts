import { find } from '../page/find.js';

export type TextField = HTMLInputElement | HTMLTextAreaElement;

export const form = find('#composer', HTMLFormElement);
export const content = find('[name="content"]', HTMLTextAreaElement, form);

export function control(name: string): TextField | HTMLSelectElement {
  return find(`[name="${name}"]`, HTMLElement, form) as TextField | HTMLSelectElement;
}

/** Tells the preview and the other listeners of a change that a script made. */
export function announceInput(changed: Element): void {
  changed.dispatchEvent(new Event('input', { bubbles: true }));
}

/** On a Mac, Control with a letter moves the cursor. With Alt, it types a character on many keyboards. */
export function isCommandKey(event: KeyboardEvent): boolean {
  return !event.altKey && (/Mac|iP/.test(navigator.platform) ? event.metaKey : event.ctrlKey);
}

/** Such as `b` or `Shift+8`. Digits, and the letters of other alphabets, go by their place on the keyboard. */
export function keyOf({ key, code, shiftKey }: KeyboardEvent): string {
  const isByPlace = code.startsWith('Digit') || key > '~';
  return (shiftKey ? 'Shift+' : '') + (isByPlace ? code.replace(/Key|Digit/, '') : key).toLowerCase();
}
