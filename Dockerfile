FROM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 mvn -B -q -Dquick -Dmaven.test.skip -Pdist package

FROM debian:trixie-slim
COPY --from=build /source/launcher/target/dist/formferry /usr/lib/formferry
ENV PATH=/usr/lib/formferry/bin:$PATH
# A named volume takes its owner from the folder that it is first mounted on. The first run prepares the quick start.
RUN useradd --system --uid 10001 formferry \
 && install -d -o formferry /var/lib/formferry /var/lib/formferry/data /var/lib/formferry/uploads \
 && formferry --version
USER 10001
WORKDIR /var/lib/formferry
VOLUME /var/lib/formferry
# Within the container. Publish 8081 only to loopback, or to a proxy.
ENV FORMFERRY_OPS_ADDRESS=0.0.0.0
# Has PORT name the public port, as hosts of containers expect.
ENV FORMFERRY_IN_IMAGE=true
EXPOSE 8080 8081
HEALTHCHECK --interval=30s --timeout=5s --start-period=1m CMD ["healthcheck"]
ENTRYPOINT ["formferry"]
CMD ["serve"]
