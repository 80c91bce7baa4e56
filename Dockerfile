# An entry for the MiniZinc Challenge: its base image, with Lenlex as MiniZinc's default solver.
ARG CHALLENGE=minizinc/mznc2026:latest

FROM rust:1 AS builder
COPY . /source
WORKDIR /source
# A static executable does not depend on the base image's C library.
RUN .ci/package /archive && tar xzf /archive/*.tar.gz --strip-components 1 -C /archive

FROM ${CHALLENGE}
COPY --from=builder /archive/fzn-lenlex /usr/local/bin/
RUN fzn-lenlex --register && \
    echo '{"tagDefaults": [["", "org.lenlex.lenlex"]]}' >"$HOME/.minizinc/Preferences.json"
