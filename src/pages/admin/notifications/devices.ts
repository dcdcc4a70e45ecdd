import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { clip } from '../../../base/text.js';
import { requireSession } from '../../../core/sessions/session.js';
import { deviceChannel } from '../../../protocols/notifications/channels.js';
import { sendTest } from '../../../protocols/notifications/send.js';
import {
  type Device,
  listDevices,
  removeDevice,
  storeDevice,
} from '../../../protocols/notifications/stored/devices.js';
import { pushKeys } from '../../../protocols/notifications/stored/push-keys.js';
import { forgetResult } from '../../../protocols/notifications/stored/results.js';
import { subscriptionIn } from '../../../protocols/notifications/subscription.js';
import { deviceOf } from '../devices/device-name.js';
import { reportProblem } from '../frame/failure.js';
import { pushDeviceOf, rememberDevice } from '../frame/push-device.js';
import { isForbidden, reportTest } from './channels.js';
import { notificationsPage } from './page.js';

export const MAX_DEVICES = 20;

export async function sendKey({ db }: Context): Promise<unknown> {
  return { key: (await pushKeys(db)).publicKey };
}

/** Inside a write. A browser that is known by its cookie or its subscription stays one device. */
function register(context: Context, request: FastifyRequest): Device {
  const { config, db } = context;
  const subscription = subscriptionIn(config, request.body);
  const devices = listDevices(db);
  const known = pushDeviceOf(context, request) ?? devices.find(({ endpoint }) => endpoint === subscription.endpoint);
  if (!known && devices.length >= MAX_DEVICES)
    throw new InvalidInput('', `There are ${MAX_DEVICES} devices. Remove one first.`);
  const device = {
    ...subscription,
    id: known?.id ?? randomUUID(),
    name: clip(deviceOf(request.headers['user-agent'] ?? ''), 60),
    sessionId: requireSession(request).id,
    addedAt: known?.addedAt ?? Date.now(),
    hasEnded: 0,
  };
  storeDevice(db, device);
  return device;
}

export async function addDevice(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  try {
    const device = await db.write(() => register(context, request));
    const trouble = await sendTest(context, deviceChannel(device));
    if (isForbidden(trouble)) {
      await db.write(() => removeDevice(db, device.id));
      throw new InvalidInput('', `This browser's push service cannot be used. ${trouble.message}`);
    }
    rememberDevice(context, reply, device);
    return await reportTest(context, reply, deviceChannel(device), trouble);
  } catch (error) {
    return notificationsPage(context, request, reply, { form: 'push', problem: reportProblem(reply, error) });
  }
}

/** Every page of the admin asks for this on a device, so it writes only what is new. It never adds a device. */
export async function renewDevice(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { config, db } = context;
  const known = pushDeviceOf(context, request);
  if (!known) return reply.code(204).send();
  const renewed = { ...known, ...subscriptionIn(config, request.body), sessionId: requireSession(request).id };
  const hasMoved = renewed.endpoint !== known.endpoint;
  if (!isDeepStrictEqual(renewed, known)) {
    await db.write(() => {
      if (!pushDeviceOf(context, request)) return;
      storeDevice(db, hasMoved ? { ...renewed, hasEnded: 0 } : renewed);
      if (hasMoved) forgetResult(db, known.id);
    });
  }
  rememberDevice(context, reply, known);
  return reply.code(204).send();
}
