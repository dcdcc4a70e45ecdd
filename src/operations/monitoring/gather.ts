import cluster from 'node:cluster';

/** Measurements must never reach the disk, so workers exchange them through the primary instead of SQLite. */
type Message<Report> =
  | { gather: 'ask'; asker: number; ticket: number }
  | { gather: 'answer'; asker: number; ticket: number; report: Report }
  | { gather: 'expect'; asker: number; ticket: number; count: number };

/** A worker that is stuck or still starting is left out after this long. */
const WAIT_MS = 2000;

const ignore = (): void => {};

/** In the primary: passes a question to every worker, and their answers to the one that asked. */
export function relayReports(): void {
  cluster.on('message', (sender, message: Message<unknown>) => {
    if (message.gather === 'answer') cluster.workers?.[message.asker]?.send(message, ignore);
    if (message.gather !== 'ask') return;
    const workers = Object.values(cluster.workers ?? {});
    sender.send({ ...message, gather: 'expect', count: workers.length }, ignore);
    for (const worker of workers) worker?.send(message, ignore);
  });
}

/** In a worker: answers the others with `report`, and returns the function that asks them all. */
export function shareWithWorkers<Report>(report: () => Report): () => Promise<Report[]> {
  const { worker } = cluster;
  if (!worker) return async () => [report()];
  worker.on('message', (message: Message<Report>) => {
    if (message.gather !== 'ask') return;
    try {
      worker.send({ ...message, gather: 'answer', report: report() }, ignore);
    } catch {
      // The dashboard shows that a worker is missing. Measuring must not end one.
    }
  });

  let tickets = 0;
  return () =>
    new Promise((resolve) => {
      const ticket = ++tickets;
      const reports: Report[] = [];
      let expected = Number.POSITIVE_INFINITY;
      const finish = (): void => {
        clearTimeout(timer);
        worker.off('message', collect);
        resolve(reports);
      };
      const collect = (message: Message<Report>): void => {
        if (message.asker !== worker.id || message.ticket !== ticket) return;
        if (message.gather === 'expect') expected = message.count;
        if (message.gather === 'answer') reports.push(message.report);
        if (reports.length >= expected) finish();
      };
      const timer = setTimeout(finish, WAIT_MS);
      worker.on('message', collect).send({ gather: 'ask', asker: worker.id, ticket }, ignore);
    });
}
