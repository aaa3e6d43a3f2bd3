# One image for every service, with Neo4j and GDS at the embedded versions.
FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt "/source[dask]" \
    && useradd --create-home --uid 1000 sectorwise \
    && install --directory --owner sectorwise /data

USER sectorwise
WORKDIR /data
ENV SECTORWISE_HOME=/data PYTHONUNBUFFERED=1

# Fetch the jars and compile the solver now, so that a container needs no internet and starts at once.
RUN SECTORWISE_HOME=/tmp/warm-up sectorwise demo && rm -rf /tmp/warm-up

CMD ["sectorwise", "--help"]
