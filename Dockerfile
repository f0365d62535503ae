FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY requirements/run.txt requirements/
RUN python -m venv /opt/forgalom \
 && /opt/forgalom/bin/pip install --no-cache-dir --require-hashes --requirement requirements/run.txt
COPY . .
RUN /opt/forgalom/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin forgalom \
 && install -d -o forgalom -g forgalom -m 700 /data
COPY --from=build /opt/forgalom /opt/forgalom
ENV PATH=/opt/forgalom/bin:$PATH FORGALOM_DATA=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=10s --start-period=60s CMD ["python", "-c", "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/health')"]
ENTRYPOINT ["forgalom"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
