FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY warranty warranty
COPY worker worker
COPY service service
RUN python -m venv /opt/warranty \
    && /opt/warranty/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --create-home warranty \
    && install --directory --owner warranty --group warranty --mode 700 /data
COPY --from=build /opt/warranty /opt/warranty
ENV PATH=/opt/warranty/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    WARRANTY_DATA_DIR=/data
# A number, so that Kubernetes can tell that it is not root.
USER 10001
WORKDIR /home/warranty
EXPOSE 8000
ENTRYPOINT ["warranty"]
CMD ["serve", "--host", "0.0.0.0"]
