export interface Sending {
  signal?: AbortSignal;
  /** Gets the share of the body that has left, from 0 to 1. */
  onProgress?: (share: number) => void;
}

export interface Reply<Answer> {
  status: number;
  answer: Answer & { error?: string };
}

/** A proxy in front of the site answers with a page of its own. */
function errorFor(status: number): { error: string } {
  return { error: status === 413 ? 'That is too large for the server.' : 'The server did not answer properly.' };
}

/** Posts to the admin and reads its JSON. `fetch` cannot tell how far an upload is. */
export function send<Answer>(
  url: string,
  token: string,
  body: XMLHttpRequestBodyInit,
  { signal, onProgress }: Sending = {},
): Promise<Reply<Answer>> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const request = new XMLHttpRequest();
    signal?.addEventListener('abort', () => request.abort());
    if (onProgress)
      request.upload.addEventListener('progress', ({ loaded, total }) => onProgress(total && loaded / total));
    request.addEventListener('loadend', () => {
      const { status, response } = request;
      if (status === 0) reject(new Error('The server cannot be reached.'));
      else resolve({ status, answer: response ?? errorFor(status) });
    });
    request.open('POST', url);
    request.setRequestHeader('Accept', 'application/json');
    request.setRequestHeader('X-CSRF-Token', token);
    request.responseType = 'json';
    request.send(body);
  });
}

export function withFile(file: Blob): FormData {
  const body = new FormData();
  body.append('file', file);
  return body;
}
