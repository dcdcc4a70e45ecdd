import { parentPort, workerData } from 'node:worker_threads';
import { renderContent } from './content.js';

parentPort?.postMessage('started');
parentPort?.postMessage(renderContent(workerData));
