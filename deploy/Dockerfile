# From the repository's root: docker build --file deploy/Dockerfile --tag ng911:0.1.0 .
FROM node:22-bookworm-slim AS node

FROM mcr.microsoft.com/dotnet/sdk:10.0-noble AS build
COPY --from=node /usr/local/ /usr/local/
WORKDIR /source
COPY . .
# The build only warns when it has to leave the console out.
RUN dotnet publish src/Cli --configuration Release --output /opt/ng911 -p:RunAnalyzers=false \
    && test -f artifacts/web/index.html

FROM mcr.microsoft.com/dotnet/aspnet:10.0-noble
# espeak-ng speaks street names in the IVR. `ng911 backup` needs a pg_dump that is no older than the server.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends espeak-ng postgresql-client-16 \
    && rm -rf /var/lib/apt/lists/* \
    && install --directory --owner=1654 --group=1654 --mode=0700 /var/lib/ng911
COPY --from=build /opt/ng911 /opt/ng911
ENV PATH=/opt/ng911:$PATH DOTNET_EnableDiagnostics=0 DOTNET_GCgen0size=1000000
# The base image's "app".
USER 1654:1654
WORKDIR /etc/ng911
ENTRYPOINT ["ng911"]
CMD ["run", "--config", "/etc/ng911/ng911.json"]
