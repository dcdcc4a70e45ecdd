/** Another server's JSON can have any shape, so it is only read through these. A path is written `account.url`. */
export function valueAt(json: unknown, path: string): unknown {
  const step = (value: unknown, key: string): unknown =>
    typeof value === 'object' && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;
  return path ? path.split('.').reduce(step, json) : json;
}

export function textAt(json: unknown, path: string): string {
  const value = valueAt(json, path);
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

export function listAt(json: unknown, path: string): unknown[] {
  const value = valueAt(json, path);
  return Array.isArray(value) ? value : [];
}

export function timeAt(json: unknown, path: string): number | null {
  return Date.parse(textAt(json, path)) || null;
}
