import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { readCookie, writeCookie } from '../../../core/sessions/cookie.js';
import { type Device, listDevices } from '../../../protocols/notifications/stored/devices.js';

/** It outlasts the session and the subscription, so that the browser stays the same device when it has new ones. */
const DEVICE_COOKIE = 'starpunk_device';
/** Browsers keep none for longer. */
const COOKIE_SECONDS = 400 * 86_400;

/** This browser, if it gets notifications. */
export function pushDeviceOf({ db }: Context, request: FastifyRequest): Device | undefined {
  const id = readCookie(request, DEVICE_COOKIE);
  return id ? listDevices(db).find((device) => device.id === id) : undefined;
}

export function rememberDevice(context: Context, reply: FastifyReply, { id }: Device): void {
  writeCookie(context, reply, DEVICE_COOKIE, id, COOKIE_SECONDS);
}
