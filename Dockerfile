FROM python:3.11-slim AS build
RUN python -m venv /opt/assetmaint
WORKDIR /source
COPY pyproject.toml requirements.txt README.md ./
COPY assetmaint assetmaint
COPY reliability reliability
COPY planning planning
# As constraints, the lock pins every version and leaves the development tools out.
RUN /opt/assetmaint/bin/pip install --no-cache-dir --constraint requirements.txt ".[bdgd,opendss,mysql]"

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home assetmaint && install -d -o assetmaint -g assetmaint -m 700 /data
COPY --from=build /opt/assetmaint /opt/assetmaint
ENV PATH=/opt/assetmaint/bin:$PATH ASSETMAINT_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["assetmaint", "serve", "--host", "0.0.0.0", "--port", "8000"]
