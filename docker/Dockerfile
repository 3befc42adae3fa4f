# One image for each service of compose.yaml, from the same packages that a hospital installs.
ARG BASE_IMAGE=debian:13-slim

FROM ${BASE_IMAGE} AS base
COPY deploy/install-packages /opt/pulseward/
COPY deploy/packages /opt/pulseward/packages
COPY docker/install /opt/pulseward/
# Every service runs as this one user, so that the volumes can pass files between them.
RUN useradd --system --uid 10001 --user-group pulseward \
    && install -d -o pulseward -g pulseward -m 700 \
        /srv/database /srv/secret /srv/state \
        /srv/pulseward /srv/pulseward/broker /srv/pulseward/gateways

FROM base AS build
RUN /opt/pulseward/install-packages build packaging
COPY . /src
RUN cmake -S /src -B /build && cmake --build /build --parallel "$(nproc)" \
    && cd /build && cpack -B /packages

FROM base AS database
RUN /opt/pulseward/install postgresql && ln -s /usr/lib/postgresql/*/bin /opt/postgresql
COPY docker/database /opt/pulseward/
ENV PATH=/opt/postgresql:${PATH}
USER 10001
STOPSIGNAL SIGINT
CMD ["/opt/pulseward/database"]

FROM base AS broker
RUN /opt/pulseward/install mosquitto
USER 10001
CMD ["/usr/sbin/mosquitto", "-c", "/srv/pulseward/broker/mosquitto.conf"]

FROM base AS server
COPY --from=build /packages/pulseward-server_*.deb /tmp/
RUN /opt/pulseward/install curl /tmp/pulseward-server_*.deb
COPY docker/setup /opt/pulseward/
ENV STATE_DIRECTORY=/srv/state
USER 10001
CMD ["pulseward", "serve", "--config", "/srv/pulseward/pulseward.conf"]

FROM base AS gateways
COPY --from=build /packages/pulseward-gateway_*.deb /tmp/
RUN /opt/pulseward/install /tmp/pulseward-gateway_*.deb
USER 10001
CMD ["sh", "-c", "exec pulseward-gateway /srv/pulseward/gateways/*/gateway.conf"]
