// Shows the notifications that are pushed to this device. It handles no request, and stores nothing.

declare const self: ServiceWorkerGlobalScope;

interface Message {
  id?: string;
  title: string;
  body?: string;
  url: string;
}

const ADMIN = self.registration.scope;

/** Safari ends a subscription after three pushes that show nothing. */
function messageIn({ data }: PushEvent): Message {
  const fallback = { title: 'Something new has happened', url: `${ADMIN}/activity` };
  try {
    return { ...fallback, ...data?.json() };
  } catch {
    return fallback;
  }
}

/** Only a window that shows that page is used again, because any other may hold unsaved text. */
async function open(url: string): Promise<unknown> {
  const showing = (await self.clients.matchAll({ type: 'window' })).find((client) => client.url === url);
  return showing ? (await showing.focus()).navigate(url) : self.clients.openWindow(url);
}

self.addEventListener('install', () => self.skipWaiting());

self.addEventListener('push', (event) => {
  const { id, title, body, url } = messageIn(event);
  const icon = new URL('static/app-icon-192.png', ADMIN).href;
  event.waitUntil(self.registration.showNotification(title, { body, icon, tag: id, data: url }));
});

self.addEventListener('notificationclick', (event) => {
  event.notification.close();
  event.waitUntil(open(event.notification.data));
});

export {};
