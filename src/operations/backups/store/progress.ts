/** In bytes. */
export interface Progress {
  done: number;
  total: number;
}

const REPORT_MS = 1000;

/** Gives a function that counts bytes, and reports them at the start, about once a second, and at the end. */
export function meter(total: number, report: (progress: Progress) => void): (bytes: number) => void {
  let [done, reportedAt] = [0, performance.now()];
  if (total > 0) report({ done, total });
  return (bytes) => {
    done += bytes;
    if (done < total && performance.now() - reportedAt < REPORT_MS) return;
    reportedAt = performance.now();
    report({ done: Math.min(done, total), total });
  };
}
