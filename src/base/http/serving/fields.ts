/** One text value from a parsed query, form body or route parameters: the first if it is repeated, else empty. */
export function field(source: unknown, name: string): string {
  return fields(source, name)[0] ?? '';
}

export function fields(source: unknown, name: string): string[] {
  const value: unknown = typeof source === 'object' && source !== null ? Reflect.get(source, name) : undefined;
  return (Array.isArray(value) ? value : [value]).filter((item) => typeof item === 'string');
}
