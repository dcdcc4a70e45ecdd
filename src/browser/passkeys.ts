// A button with `data-passkey` has the device make or use a passkey, and sends the result with its form.

type PasskeyButton = HTMLButtonElement & {
  form: HTMLFormElement;
  dataset: { passkey: 'create' | 'get'; options: string; home: string };
};

const TROUBLE: Record<string, string> = {
  NotAllowedError: 'No passkey was used: it was cancelled, or this device has none for the site.',
  InvalidStateError: 'This device already has a passkey for the site.',
  TypeError: 'The site could not be reached. Try again.',
};

const toBytes = (text: string): Uint8Array =>
  Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (c) => c.charCodeAt(0));
const toText = (buffer: ArrayBuffer): string =>
  btoa(String.fromCharCode(...new Uint8Array(buffer)))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');

/** Browsers have only lately learnt to read and write this JSON themselves. */
async function fetchOptions({ dataset, form }: PasskeyButton): Promise<PublicKeyCredentialCreationOptions> {
  const body = new URLSearchParams([...new FormData(form)] as string[][]);
  const response = await fetch(dataset.options, { method: 'POST', body, headers: { accept: 'application/json' } });
  const options = await response.json().catch(() => ({}));
  if (response.status === 429) throw new Error('There were too many attempts. Wait a minute.');
  if (!response.ok) throw new Error(options.error ?? `The site answered ${response.status}. Try again.`);
  const withId = (entry: { id: string }): object => ({ ...entry, id: toBytes(entry.id) });
  return {
    ...options,
    challenge: toBytes(options.challenge),
    user: options.user && withId(options.user),
    excludeCredentials: options.excludeCredentials?.map(withId),
  };
}

function serialise({ id, type, response }: PublicKeyCredential): string {
  const names = ['clientDataJSON', 'attestationObject', 'authenticatorData', 'signature', 'userHandle'];
  const parts = names.flatMap((name) => {
    const bytes: ArrayBuffer | undefined = Reflect.get(response, name);
    return bytes ? [[name, toText(bytes)]] : [];
  });
  return JSON.stringify({ id, rawId: id, type, response: Object.fromEntries(parts), clientExtensionResults: {} });
}

function obstacle({ dataset }: PasskeyButton): string | undefined {
  if (new URL(dataset.home).origin !== location.origin) return `Passkeys work only at ${dataset.home}`;
  return window.PublicKeyCredential ? undefined : 'This browser has no passkeys.';
}

async function usePasskey(button: PasskeyButton): Promise<void> {
  const { form } = button;
  form.querySelector('[role="alert"]')?.remove();
  button.disabled = true;
  try {
    if (obstacle(button)) throw new Error(obstacle(button));
    const credential = await navigator.credentials[button.dataset.passkey]({ publicKey: await fetchOptions(button) });
    const field = Object.assign(document.createElement('input'), { type: 'hidden', name: 'credential' });
    field.value = serialise(credential as PublicKeyCredential);
    form.append(field);
    form.submit();
    // Or the form would send it again after Back.
    field.remove();
  } catch (error) {
    const notice = Object.assign(document.createElement('p'), { className: 'notice error' });
    notice.setAttribute('role', 'alert');
    const { name, message } = error as Error;
    notice.textContent = TROUBLE[name] ?? message;
    form.append(notice);
  } finally {
    button.disabled = false;
  }
}

for (const button of document.querySelectorAll<PasskeyButton>('[data-passkey]')) {
  if (!obstacle(button)) button.form.hidden = false;
  button.addEventListener('click', (event) => {
    event.preventDefault();
    usePasskey(button);
  });
}
