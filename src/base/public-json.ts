/** The JSON that we print or export spells its keys in snake_case, as the logs and CSV do. */
export function publicJson(value: object): string {
  return JSON.stringify(value, withSnakeKeys, 2);
}

function withSnakeKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const snake = (key: string): string => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [snake(key), item]));
}
