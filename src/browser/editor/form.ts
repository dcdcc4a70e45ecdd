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
