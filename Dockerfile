# This image has never been built. Its two RUN steps are those that .ci/run takes on Debian 12.
FROM python:3.12-slim-bookworm

COPY scripts/system-packages.sh /opt/chlorfem/scripts/
RUN sh /opt/chlorfem/scripts/system-packages.sh

COPY . /opt/chlorfem
RUN python -m pip install --no-cache-dir -c /opt/chlorfem/constraints.txt /opt/chlorfem

WORKDIR /data
ENTRYPOINT ["chlorfem"]
CMD ["--help"]
