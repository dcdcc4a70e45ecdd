# From the repository's root: docker compose --file deploy/compose.yaml up --detach --build
name: starpunk

services:
  starpunk:
    build:
      context: ..
      dockerfile: Containerfile
    image: localhost/starpunk
    restart: unless-stopped
    environment:
      BASE_URL: https://example.com/
      TRUST_PROXY: "1"
    ports:
      # Loopback only, so that every request has passed the proxy.
      - 127.0.0.1:8000:8000
    volumes:
      - data:/data

volumes:
  data:
