// Turns notifications on for this browser. Once they are, every page tells the site the current subscription.

import { find } from './page/find.js';

type PushForm = HTMLFormElement & { dataset: { worker: string; scope: string; key: string; ended?: string } };

const TROUBLE: Record<string, string> = {
  NotAllowedError: 'This browser does not let the site notify you. Allow that in its settings for the site.',
  AbortError: 'This browser could not reach its push service. Some have it turned off, as private windows do.',
  TypeError: 'The site could not be reached. Try again.',
};

function obstacle(): string | undefined {
  if (!window.isSecureContext) return 'Notifications on this device need the site to be at an https address.';
  if ('PushManager' in window && 'serviceWorker' in navigator) return undefined;
  return 'This browser has no notifications. On an iPhone or iPad, choose Share, then Add to Home Screen, and open it there.';
}

function post(form: PushForm, url: string, fields: Record<string, string> = {}): Promise<Response> {
  const body = new URLSearchParams({ _csrf: find('[name="_csrf"]', HTMLInputElement, form).value, ...fields });
  return fetch(url, { method: 'POST', body, headers: { accept: 'application/json' } });
}

async function siteKey(form: PushForm): Promise<string> {
  const { key, error } = await (await post(form, form.dataset.key)).json();
  if (!key) throw new Error(error);
  return key;
}

/** Unless `keeps`, the browser drops the subscription that it has, which may be dead or made for another key. */
async function subscribe(form: PushForm, keeps: boolean): Promise<Record<string, string>> {
  await navigator.serviceWorker.register(form.dataset.worker, { scope: form.dataset.scope });
  const { pushManager } = await navigator.serviceWorker.ready;
  if (!keeps) await (await pushManager.getSubscription())?.unsubscribe();
  const subscription =
    (await pushManager.getSubscription()) ??
    (await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: await siteKey(form) }));
  return { endpoint: subscription.endpoint, ...subscription.toJSON().keys };
}

async function turnOn(form: PushForm): Promise<void> {
  const [button, alert] = [find('button', HTMLButtonElement, form), find('[role="alert"]', HTMLElement, form)];
  button.disabled = true;
  try {
    if (obstacle()) throw new Error(obstacle());
    // Safari asks only straight from a tap.
    if ((await Notification.requestPermission()) !== 'granted') throw new Error(TROUBLE.NotAllowedError);
    for (const [name, value] of Object.entries(await subscribe(form, false))) {
      find(`[name="${name}"]`, HTMLInputElement, form).value = value;
    }
    form.submit();
  } catch (error) {
    const { name, message } = error as Error;
    Object.assign(alert, { hidden: false, textContent: TROUBLE[name] ?? message });
  } finally {
    button.disabled = false;
  }
}

const offer = document.querySelector<PushForm>('#push-offer');
offer?.addEventListener('submit', (event) => {
  event.preventDefault();
  turnOn(offer);
});

const renewal = document.querySelector<PushForm>('#push-renewal');
if (renewal && !obstacle() && Notification.permission === 'granted') {
  // If it fails, the next page tries again.
  subscribe(renewal, !renewal.dataset.ended)
    .then((subscription) => post(renewal, renewal.action, subscription))
    .catch(() => {});
}
