import { find } from '../page/find.js';
import { type Reply, type Sending, send } from '../page/send.js';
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
export async function post<Answer>(route: string, body: XMLHttpRequestBodyInit, sending?: Sending): Promise<Answer> {
  const attempt = (): Promise<Reply<Answer>> => send(form.dataset.admin + route, control('_csrf').value, body, sending);
  let reply = await attempt();
  if (reply.status === 403) reply = await renewToken().then(attempt);
  const { status, answer } = reply;
  if (status === 401) throw new SignedOut('Your session has ended. Your text is still here.');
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
