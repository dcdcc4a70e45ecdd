export type TimingKind = 'query' | 'transaction' | 'note' | 'search' | 'feed' | 'token';

/** Times work for whoever listens. With monitoring off nobody does, and it reads no clock. */
export class Stopwatch {
  /** `name` is always a fixed label or SQL with placeholders, never a value. */
  listener: ((kind: TimingKind, name: string, milliseconds: number) => void) | undefined;

  time<T>(kind: TimingKind, name: string, work: () => T): T {
    if (!this.listener) return work();
    const start = performance.now();
    try {
      return work();
    } finally {
      this.listener(kind, name, performance.now() - start);
    }
  }

  timeAsync<T>(kind: TimingKind, name: string, work: () => Promise<T>): Promise<T> {
    if (!this.listener) return work();
    const start = performance.now();
    return work().finally(() => this.listener?.(kind, name, performance.now() - start));
  }
}
