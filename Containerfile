# Any Debian image with Node, its headers and npm under /usr/local, and a user 1000.
ARG BASE_IMAGE=docker.io/library/node:26-slim

FROM ${BASE_IMAGE} AS build
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends g++ make python3
WORKDIR /app
COPY package.json package-lock.json ./
# Both secrets are optional: they are for a private registry or certificate authority.
RUN --mount=type=secret,id=npmrc,target=/root/.npmrc --mount=type=secret,id=ca \
    if [ -s /run/secrets/ca ]; then export npm_config_cafile=/run/secrets/ca; fi \
 && npm ci --include=dev --ignore-scripts --no-audit --no-fund
# SQLite is compiled against this image's own headers, so the build downloads nothing but packages.
RUN cd node_modules/better-sqlite3 \
 && npm run build-release -- --nodedir=/usr/local \
 && mv build/Release/better_sqlite3.node . \
 && rm -rf build deps src \
 && mkdir -p build/Release \
 && mv better_sqlite3.node build/Release/
COPY tsconfig.json ./
COPY scripts/build.mjs scripts/fingerprint.mjs scripts/
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts --offline --no-audit --no-fund

FROM ${BASE_IMAGE}
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json ./
COPY migrations migrations
COPY views views
COPY static static
COPY deploy/healthcheck.mjs ./
RUN ln -s /app/dist/main.js /usr/local/bin/starpunk && install -d -m 0700 -o 1000 -g 1000 /data

ENV NODE_ENV=production HOST=0.0.0.0 PORT=8000 WORKERS=4 DATA_DIR=/data
# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=150s CMD ["node", "/app/healthcheck.mjs"]
# No shell in between: the server is process 1, drains on SIGTERM and reaps its own workers.
ENTRYPOINT ["starpunk"]
CMD ["serve"]
