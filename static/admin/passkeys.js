// A button with `data-passkey` has the device make or use a passkey, and sends the result with its form.

const TROUBLE = {
  NotAllowedError: 'No passkey was used: it was cancelled, or this device has none for the site.',
  InvalidStateError: 'This device already has a passkey for the site.',
  TypeError: 'The site could not be reached. Try again.',
};

const toBytes = (text) => Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (c) => c.charCodeAt(0));
const toText = (buffer) =>
  btoa(String.fromCharCode(...new Uint8Array(buffer)))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');

/** Browsers have only lately learnt to read and write this JSON themselves. */
async function fetchOptions({ dataset, form }) {
  const body = new URLSearchParams(new FormData(form));
  const response = await fetch(dataset.options, { method: 'POST', body, headers: { accept: 'application/json' } });
  const options = await response.json().catch(() => ({}));
  if (response.status === 429) throw new Error('There were too many attempts. Wait a minute.');
  if (!response.ok) throw new Error(options.error ?? `The site answered ${response.status}. Try again.`);
  const withId = (entry) => ({ ...entry, id: toBytes(entry.id) });
  return {
    ...options,
    challenge: toBytes(options.challenge),
    user: options.user && withId(options.user),
    excludeCredentials: options.excludeCredentials?.map(withId),
  };
}

function serialise({ id, type, response }) {
  const names = ['clientDataJSON', 'attestationObject', 'authenticatorData', 'signature', 'userHandle'];
  const parts = names.filter((name) => response[name]).map((name) => [name, toText(response[name])]);
  return JSON.stringify({ id, rawId: id, type, response: Object.fromEntries(parts), clientExtensionResults: {} });
}

function obstacle({ dataset }) {
  if (new URL(dataset.home).origin !== location.origin) return `Passkeys work only at ${dataset.home}`;
  return window.PublicKeyCredential ? undefined : 'This browser has no passkeys.';
}

async function usePasskey(button) {
  const { form } = button;
  form.querySelector('[role="alert"]')?.remove();
  button.disabled = true;
  try {
    if (obstacle(button)) throw new Error(obstacle(button));
    const credential = await navigator.credentials[button.dataset.passkey]({ publicKey: await fetchOptions(button) });
    const field = Object.assign(document.createElement('input'), { type: 'hidden', name: 'credential' });
    field.value = serialise(credential);
    form.append(field);
    form.submit();
    // Or the form would send it again after Back.
    field.remove();
  } catch (error) {
    const notice = Object.assign(document.createElement('p'), { className: 'notice error' });
    notice.setAttribute('role', 'alert');
    notice.textContent = TROUBLE[error.name] ?? error.message;
    form.append(notice);
  } finally {
    button.disabled = false;
  }
}

for (const button of document.querySelectorAll('[data-passkey]')) {
  if (!obstacle(button)) button.form.hidden = false;
  button.addEventListener('click', (event) => {
    event.preventDefault();
    usePasskey(button);
  });
}
