FROM python:3.11-slim AS build

# "[gpu]" adds the CUDA compiler and runtime. The driver comes from the host.
ARG EXTRAS=""
WORKDIR /source
COPY . .
RUN python -m venv /opt/cavitymap \
    && /opt/cavitymap/bin/pip install --no-cache-dir --constraint requirements.lock ".${EXTRAS}"


FROM python:3.11-slim

RUN useradd --uid 10001 --create-home cavitymap \
    && install --directory --owner cavitymap /var/cache/numba /data
COPY --from=build /opt/cavitymap /opt/cavitymap
ENV PATH=/opt/cavitymap/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/var/cache/numba \
    XDG_DATA_HOME=/data
USER 10001
WORKDIR /data

# The cache stays writable, because another model of processor compiles the kernels again.
RUN python -c "import solver; solver.warm_up()"

EXPOSE 8000
CMD ["cavitymap", "serve", "--host", "0.0.0.0", "--port", "8000"]
