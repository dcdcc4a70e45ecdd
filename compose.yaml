# StarPunk in public, with Caddy in front for HTTPS. Point your domain at this machine, then:
#
#   echo DOMAIN=example.com >> .env && docker compose up --detach --build
#
# If you have a proxy already, use deploy/compose.yaml.
name: starpunk

services:
  starpunk:
    build:
      context: .
      dockerfile: Containerfile
    image: localhost/starpunk
    restart: unless-stopped
    # It publishes no port, so every request has passed Caddy.
    environment:
      BASE_URL: https://${DOMAIN:?Put a line like DOMAIN=example.com in the file .env}/
      TRUST_PROXY: "1"
    volumes:
      - data:/data

  caddy:
    image: docker.io/library/caddy:2
    restart: unless-stopped
    environment:
      DOMAIN: ${DOMAIN}
      STARPUNK_ADDRESS: starpunk:8000
    ports:
      - "80:80"
      - "443:443"
      - "443:443/udp"
    volumes:
      - ./deploy/Caddyfile:/etc/caddy/Caddyfile:ro,z
      - certificates:/data

volumes:
  data:
  certificates:
