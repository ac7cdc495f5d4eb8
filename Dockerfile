FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/labcal
COPY requirements/runtime.txt /source/
RUN /opt/labcal/bin/pip install --no-cache-dir --require-hashes --requirement /source/runtime.txt
COPY pyproject.toml README.md /source/
COPY its90 /source/its90
COPY labcal /source/labcal
COPY instruments /source/instruments
COPY templates /source/templates
RUN /opt/labcal/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/*
# A new volume takes its owner from the folder that it is mounted on.
RUN useradd --uid 10001 --user-group --create-home labcal \
    && install -d -o labcal -g labcal -m 700 /data /backups
COPY --from=build /opt/labcal /opt/labcal
ENV PATH=/opt/labcal/bin:$PATH PYTHONUNBUFFERED=1 LABCAL_DATA=/data LABCAL_BIND=0.0.0.0
USER 10001
WORKDIR /home/labcal
VOLUME /data
EXPOSE 8000
CMD ["labcal", "web"]
