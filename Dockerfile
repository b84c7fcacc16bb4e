FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml requirements-dev.txt README.md LICENSE ./
COPY plysweep plysweep
# The lock file only constrains versions here: no development tool is installed.
RUN python -m venv /opt/plysweep \
    && /opt/plysweep/bin/pip install --no-cache-dir --constraint requirements-dev.txt .

FROM python:3.11-slim
COPY --from=build /opt/plysweep /opt/plysweep
RUN useradd --create-home --uid 10001 plysweep && install -d -o plysweep /home/plysweep/kernels
USER 10001
WORKDIR /home/plysweep
ENV PATH=/opt/plysweep/bin:$PATH \
    NUMBA_CACHE_DIR=/home/plysweep/kernels \
    PYTHONUNBUFFERED=1
CMD ["plysweep", "--help"]
