import { createHmac, hash, randomUUID } from 'node:crypto';
import { startStandIn } from './stand-in.js';

export const STORE_KEYS = { BACKUP_S3_ACCESS_KEY: 'ACCESSKEYOFTHEOWNER', BACKUP_S3_SECRET_KEY: 'secret/of+the=owner' };
const LEAST_PART = 5 * 2 ** 20;

const escaped = (text) => String(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');
const elements = (fields) =>
  Object.entries(fields)
    .flatMap(([name, values]) => [values].flat().map((value) => [name, value]))
    .map(([name, value]) => `<${name}>${typeof value === 'object' ? elements(value) : escaped(value)}</${name}>`)
    .join('');

export const xmlAnswer = (root, fields, status = 200) => ({
  status,
  headers: { 'content-type': 'application/xml' },
  body: `<?xml version="1.0" encoding="UTF-8"?>\n${elements({ [root]: fields })}`,
});
export const refusal = (status, Code, fields) => xmlAnswer('Error', { Code, ...fields }, status);

const uriEncoded = (text) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);

/** Signature Version 4, from its specification and not from the library that the product signs with. */
function signatureOf({ line, query, headers }, scope, signed) {
  const pairs = Object.keys(query).map((name) => `${name}=${uriEncoded(query[name])}`);
  const canonical = [
    ...line.split(' '),
    pairs.sort().join('&'),
    ...signed.split(';').map((name) => `${name}:${headers[name]}`),
    '',
    signed,
    headers['x-amz-content-sha256'],
  ];
  const text = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, hash('sha256', canonical.join('\n'))].join('\n');
  const sign = (key, part) => createHmac('sha256', key).update(part).digest();
  return [...scope.split('/'), text].reduce(sign, `AWS4${STORE_KEYS.BACKUP_S3_SECRET_KEY}`).toString('hex');
}

function checkRequest(request, region) {
  const { headers, body } = request;
  const [, accessKey, scope, signed, signature] =
    /Credential=([^/]+)\/(\S+), SignedHeaders=(\S+), Signature=(\w+)/.exec(headers.authorization) ?? [];
  if (accessKey !== STORE_KEYS.BACKUP_S3_ACCESS_KEY) return refusal(403, 'InvalidAccessKeyId', { Message: accessKey });
  if (scope.split('/')[1] !== region) return refusal(400, 'AuthorizationHeaderMalformed', { Region: region });
  if (signature !== signatureOf(request, scope, signed)) return refusal(403, 'SignatureDoesNotMatch');
  if (headers['transfer-encoding']) return refusal(411, 'MissingContentLength');
  if (headers['x-amz-content-sha256'] !== hash('sha256', body)) return refusal(400, 'XAmzContentSHA256Mismatch');
}

/**
 * A bucket named `backups` on loopback, as strict as the strictest real ones. `objects` maps keys to bytes, and
 * `uploads` holds those in parts that are open. `env` are the settings that lead to its folder `blog`.
 */
export async function startStore(t, { pageSize = 3, region = 'us-east-1' } = {}) {
  const [objects, uploads, etags] = [new Map(), new Map(), new WeakMap()];
  const etagOf = (bytes) => etags.get(bytes) ?? etags.set(bytes, `"${hash('md5', bytes)}"`).get(bytes);

  function list({ prefix = '', 'continuation-token': token = '', uploads: ofUploads }) {
    if (ofUploads !== undefined) {
      const open = [...uploads].map(([UploadId, { key }]) => ({ Key: key, UploadId }));
      return xmlAnswer('ListMultipartUploadsResult', { Upload: open.filter(({ Key }) => Key.startsWith(prefix)) });
    }
    const keys = [...objects.keys()].filter((key) => key.startsWith(prefix) && key > atob(token)).sort();
    const page = keys.slice(0, pageSize);
    return xmlAnswer('ListBucketResult', {
      IsTruncated: keys.length > pageSize,
      ...(keys.length > pageSize && { NextContinuationToken: btoa(page.at(-1)) }),
      Contents: page.map((Key) => ({ Key, ETag: etagOf(objects.get(Key)), Size: objects.get(Key).length })),
    });
  }

  function inParts(method, key, { uploadId, partNumber }, body) {
    if (!uploadId) {
      const UploadId = `${randomUUID()}+/=`;
      uploads.set(UploadId, { key, parts: [] });
      return xmlAnswer('InitiateMultipartUploadResult', { UploadId });
    }
    const parts = uploads.get(uploadId)?.parts;
    if (!parts) return refusal(404, 'NoSuchUpload');
    if (method === 'PUT') {
      parts[partNumber - 1] = body;
      return { headers: { etag: etagOf(body) }, body: '' };
    }
    uploads.delete(uploadId);
    if (method === 'DELETE') return { status: 204, body: '' };
    const isEven = parts.slice(0, -1).every(({ length }) => length === parts[0].length && length >= LEAST_PART);
    if (!isEven || !parts.every((part) => String(body).includes(etagOf(part)))) return refusal(400, 'InvalidPart');
    objects.set(key, Buffer.concat(parts));
    return xmlAnswer('CompleteMultipartUploadResult', { Key: key });
  }

  function serve(request) {
    const { line, query, headers, body } = request;
    const [, method, bucket, key] = /^(\w+) \/([^/]*)\/?(.*)/.exec(decodeURIComponent(line));
    const refused = checkRequest(request, region) ?? (bucket !== 'backups' && refusal(404, 'NoSuchBucket'));
    if (refused) return refused;
    if (!key) return list(query);
    if (method === 'POST' || query.uploadId) return inParts(method, key, query, body);
    if (method === 'PUT') objects.set(key, body);
    if (method === 'DELETE') objects.delete(key);
    if (method !== 'GET') return { status: method === 'PUT' ? 200 : 204, body: '' };
    if (!objects.has(key)) return refusal(404, 'NoSuchKey');
    const from = Number(/\d+/.exec(headers.range) ?? 0);
    return { status: from > 0 ? 206 : 200, body: objects.get(key).subarray(from) };
  }

  const standIn = await startStandIn(t, serve);
  const keys = (pattern = /./) => [...objects.keys()].filter((key) => pattern.test(key)).sort();
  return { ...standIn, objects, uploads, keys, env: { BACKUP_S3_URL: `${standIn.url}/backups/blog`, ...STORE_KEYS } };
}
