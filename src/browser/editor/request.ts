import { find } from '../page/find.js';
import { control, form } from './form.js';

const trouble = find('#trouble', HTMLElement);

export class SignedOut extends Error {}

/** After a new sign-in in another tab, the form's token is that of the former session. */
async function renewToken(): Promise<void> {
  const response = await fetch(`${form.dataset.admin}/sessions`, { redirect: 'manual' });
  const page = new DOMParser().parseFromString(await response.text(), 'text/html');
  const token = page.querySelector<HTMLInputElement>('[name="_csrf"]')?.value;
  if (token) for (const input of document.querySelectorAll<HTMLInputElement>('[name="_csrf"]')) input.value = token;
}

/** Resolves to the JSON answer of a route under /admin, or rejects with a message for the owner. */
export async function post<Answer>(route: string, body: BodyInit, signal?: AbortSignal): Promise<Answer> {
  const send = (): Promise<Response> => {
    const headers = { accept: 'application/json', 'x-csrf-token': control('_csrf').value };
    return fetch(form.dataset.admin + route, { method: 'POST', headers, body, signal }).catch(() => {
      throw new Error('The server cannot be reached.');
    });
  };
  let response = await send();
  if (response.status === 403) response = await renewToken().then(send);
  if (response.status === 401) throw new SignedOut('Your session has ended. Your text is still here.');
  // A proxy in front of the site answers with a page of its own.
  const fallback =
    response.status === 413 ? 'That is too large for the server.' : 'The server did not answer properly.';
  const answer: Answer & { error?: string } = await response.json().catch(() => ({ error: fallback }));
  if (answer.error) throw new Error(answer.error);
  if (trouble.querySelector('a')) clearTrouble();
  return answer;
}

export function showTrouble(error: Error): void {
  trouble.textContent = `${error.message} `;
  if (error instanceof SignedOut) {
    const link = { href: form.dataset.admin, target: '_blank', textContent: 'Sign in, in a new tab' };
    trouble.append(Object.assign(document.createElement('a'), link));
  }
  trouble.hidden = false;
}

export function clearTrouble(): void {
  trouble.hidden = true;
  trouble.textContent = '';
}
