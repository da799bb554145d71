#!/usr/bin/env bash
set -euo pipefail
cd "$(dirname "$0")"
description=${1:-../../../openapi/openapi-3.0.json}

python3 -m pip install --quiet --upgrade --target build/generator openapi-generator-cli==7.26.0
generator=build/generator/openapi_generator_cli/openapi-generator.jar
java -jar $generator generate --input-spec "$description" --generator-name java --output build/client \
  --additional-properties library=native,openApiNullable=false,useJakartaEe=true,useSingleRequestParameter=true \
  >build/generator.log

# build/client is a Maven project. To do without Maven, Jackson comes from the generator's own jar, and the rest
# from Debian's libhttpmime-java and libjakarta-annotation-api-java.
libraries=$generator:/usr/share/java/httpmime.jar:/usr/share/java/jakarta-annotation-api.jar
javac -encoding UTF-8 -proc:none -classpath $libraries -d build/classes Example.java \
  build/client/src/main/java/org/openapitools/client/{,*/}*.java
java -classpath build/classes:$libraries Example
