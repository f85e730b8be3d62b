FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -q -Dmaven.test.skip package \
 && mkdir /opt/nudge && tar -xzf cli/target/nudge-*.tar.gz -C /opt/nudge --strip-components=1

# Not Alpine: RocksDB needs libstdc++.
FROM eclipse-temurin:17-jre-noble
RUN apt-get update && apt-get install -y --no-install-recommends curl && rm -rf /var/lib/apt/lists/* \
 && useradd --system --uid 10001 --home-dir /var/lib/nudge --create-home nudge
COPY --from=build /opt/nudge /opt/nudge
ENV PATH=/opt/nudge/bin:$PATH JAVA_OPTS="-Xms512m -Xmx512m"
USER 10001
WORKDIR /var/lib/nudge
EXPOSE 8080
ENTRYPOINT ["nudge"]
CMD ["--help"]
