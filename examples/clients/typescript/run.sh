#!/usr/bin/env bash
set -euo pipefail
cd "$(dirname "$0")"

npm install --no-package-lock --no-audit --no-fund --ignore-scripts
npx openapi-typescript ../../../openapi/openapi-3.1.json --default-non-nullable=false --output build/warranty.d.ts
npx tsc --strict --module nodenext --target es2022 --outDir build example.ts
node build/example.js
