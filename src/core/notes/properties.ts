export type Value = string | number | boolean | null | Value[] | { [key: string]: Value };
export type ValueObject = { [key: string]: Value };

/** Microformats2 properties: every name has a list of values. */
export type Properties = Record<string, Value[]>;

export function isObject(value: unknown): value is ValueObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Safe for any name, also one such as `constructor`. */
export function valuesOf(properties: Properties, name: string): Value[] {
  return (Object.hasOwn(properties, name) && properties[name]) || [];
}

/** The first value of a property of a nested microformat, such as an h-card's `name`. */
export function nested(value: Value | undefined, name: string): Value | undefined {
  if (!isObject(value) || !isObject(value.properties)) return undefined;
  const values = value.properties[name];
  return Array.isArray(values) ? values[0] : values;
}

/** A value as plain text: itself, or the `value` or `text` of an object. */
export function textOf(value: Value | undefined): string {
  const plain = isObject(value) ? (value.value ?? value.text) : value;
  return typeof plain === 'string' || typeof plain === 'number' ? String(plain) : '';
}

export function firstText(properties: Properties, name: string): string {
  return textOf(valuesOf(properties, name)[0]).trim();
}

export function isSwitchedOn(properties: Properties, name: string): boolean {
  return valuesOf(properties, name).some((value) => value === true || /^(true|1|yes|on)$/i.test(textOf(value).trim()));
}

/** The address in a string, a `{value, alt}` or `{url, alt}` object, or a nested microformat. It is not checked. */
export function urlOf(value: Value | undefined): string {
  return (textOf(nested(value, 'url')) || textOf(value) || (isObject(value) ? textOf(value.url) : '')).trim();
}
