import { FormData } from 'undici';

/** What a request carries: at most one of these. */
export interface Content {
  form?: Record<string, string>;
  json?: unknown;
  /** A `File` gives its part a file name and a type. */
  multipart?: Record<string, string | Blob>;
  /** Sent byte for byte. Name its `content-type` among the headers. */
  body?: string | Uint8Array;
}

export interface EncodedContent {
  body: string | Uint8Array | FormData;
  /** For multipart, undici adds the type with its boundary. */
  type?: string;
}

export function encodeContent({ form, json, multipart, body }: Content): EncodedContent | undefined {
  if (form) return { body: new URLSearchParams(form).toString(), type: 'application/x-www-form-urlencoded' };
  if (json !== undefined) return { body: JSON.stringify(json), type: 'application/json' };
  if (!multipart) return body === undefined ? undefined : { body };
  const parts = new FormData();
  for (const [name, value] of Object.entries(multipart)) parts.append(name, value);
  return { body: parts };
}
