import { parentPort, workerData } from 'node:worker_threads';

const { module, name, input }: { module: string; name: string; input: unknown } = workerData;
const run: (input: unknown) => unknown = (await import(module))[name];
// Loading the module does not count against the deadline.
parentPort?.postMessage('started');
parentPort?.postMessage({ output: run(input) });
