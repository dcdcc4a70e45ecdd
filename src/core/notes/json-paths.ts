import { isObject, type Value, type ValueObject } from './properties.js';

/** What is at a path of keys, in any letter case, or undefined where the data has another shape. */
export function at(value: Value | undefined, ...keys: string[]): Value | undefined {
  return keys.reduce((parent: Value | undefined, key) => {
    if (!isObject(parent)) return undefined;
    if (Object.hasOwn(parent, key)) return parent[key];
    const wanted = key.toLowerCase();
    const name = Object.keys(parent).find((own) => own.length === key.length && own.toLowerCase() === wanted);
    return name === undefined ? undefined : parent[name];
  }, value);
}

export function textAt(value: Value | undefined, ...keys: string[]): string {
  const found = at(value, ...keys);
  return typeof found === 'string' || typeof found === 'number' || typeof found === 'boolean' ? String(found) : '';
}

/** A lone value counts as a list of one. */
export function listAt(value: Value | undefined, ...keys: string[]): Value[] {
  const found = at(value, ...keys) ?? [];
  return Array.isArray(found) ? found : [found];
}

export function objectAt(value: Value | undefined, ...keys: string[]): ValueObject {
  const found = at(value, ...keys);
  return isObject(found) ? found : {};
}
