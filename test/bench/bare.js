// The baseline: two Fastify workers that return fixed bytes, and on request read one note or do one durable insert.
import cluster from 'node:cluster';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const [port, pages, database] = process.argv.slice(2);

if (cluster.isPrimary) {
  cluster.fork();
  cluster.fork();
} else {
  const app = (await import('fastify')).default();
  for (const name of readdirSync(pages)) {
    const body = readFileSync(join(pages, name));
    app.get(`/${name}`, (_request, reply) =>
      reply.type('text/html; charset=utf-8').header('content-encoding', 'br').send(body),
    );
  }
  const connection = database && new (await import('better-sqlite3')).default(database, { timeout: 30_000 });
  if (database?.endsWith('starpunk.db')) {
    const select = connection.prepare('SELECT html FROM notes WHERE slug = ?').pluck();
    app.get('/notes/:slug', ({ params }, reply) =>
      reply.type('text/html; charset=utf-8').send(select.get(params.slug)),
    );
  } else if (database) {
    connection.pragma('synchronous = FULL');
    const insert = connection.prepare('INSERT INTO posts (body) VALUES (?)');
    app.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_request, body, done) =>
      done(null, body),
    );
    app.post('/insert', (request, reply) => reply.code(201).send({ id: insert.run(request.body).lastInsertRowid }));
  }
  await app.listen({ host: '127.0.0.1', port: +port });
}
