export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

const [KB, MB, GB] = [2 ** 10, 2 ** 20, 2 ** 30];

export function sizeInWords(bytes: number): string {
  if (bytes < MB) return `${Math.ceil(bytes / KB)} KB`;
  const [unit, name] = bytes < GB ? [MB, 'MB'] : [GB, 'GB'];
  return `${Math.round((bytes / unit) * 10) / 10} ${name}`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
