#!/usr/bin/env bash
set -euo pipefail
cd "$(dirname "$0")"

# The generator has its own environment, since it holds some of the service's libraries to older versions.
python3 -m venv .venv
source .venv/bin/activate
pip install --quiet openapi-python-client==0.29.1
openapi-python-client generate --path ../../../openapi/openapi-3.1.json \
  --meta none --output-path warranty_client --overwrite --fail-on-warning
python example.py
