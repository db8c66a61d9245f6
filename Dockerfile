FROM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 mvn -B -q -Dquick -Dmaven.test.skip package

FROM eclipse-temurin:25-jre
# A named volume takes its owner from the folder that it is first mounted on.
RUN useradd --system --uid 10001 formferry \
 && install -d -o formferry /var/lib/formferry /var/lib/formferry/data /var/lib/formferry/uploads
COPY --from=build /source/launcher/target/formferry.jar /opt/formferry.jar
USER 10001
WORKDIR /var/lib/formferry
EXPOSE 8080 8081
ENTRYPOINT ["java", "-XX:+ExitOnOutOfMemoryError", "-XX:MaxRAMPercentage=60", "-jar", "/opt/formferry.jar"]
CMD ["serve"]
