# docker build -t ktmerge . && docker run --rm -v "$PWD:/data" -u "$(id -u)" ktmerge run
FROM debian:bookworm-slim AS build
COPY . /source
RUN /source/dev install file && /source/dev build && cd /source/build && cpack

FROM debian:bookworm-slim
RUN --mount=from=build,source=/source/build,target=/build \
    apt-get update && apt-get install -y --no-install-recommends /build/ktmerge_*.deb && \
    rm -rf /var/lib/apt/lists/*
WORKDIR /data
ENTRYPOINT ["ktmerge"]
CMD ["--help"]
