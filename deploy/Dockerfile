# Untested: this image has not been built. From the repository's root: docker build -f deploy/Dockerfile -t tombolo .
FROM rust:1-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked --package tombolo

FROM debian:bookworm-slim
RUN useradd --system --uid 10001 --create-home --home-dir /data tombolo
COPY --from=build /source/target/release/tombolo /usr/local/bin/
USER tombolo
WORKDIR /data
VOLUME /data
# The pages, and the rooms' ports.
EXPOSE 8080 24000-24099
ENTRYPOINT ["tombolo", "web", "--host", "0.0.0.0", "--port", "8080", "--data", "/data"]
CMD ["--room-ports", "24000-24099"]
