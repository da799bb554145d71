"""Generates each client from openapi/, and runs its example with it against the real service."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import warranty
from tests.reference import ROOT, load_study, misses, small_close


@pytest.mark.system
@pytest.mark.parametrize(
    ("language", "description"),
    [("python", None), ("typescript", None), ("java", "openapi-3.0.json"), ("java", "swagger-2.0.json")],
)
def test_a_generated_client_posts_polls_and_reads_a_table_a_close_and_a_refusal(keyed, tmp_path, language, description):
    left_by_a_run = shutil.ignore_patterns(".venv", "build", "node_modules", "warranty_client")
    for folder in ("examples", "openapi"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=left_by_a_run)
    arguments = [tmp_path / "openapi" / description] if description else []
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    folder = tmp_path / "examples/clients" / language
    given = os.environ | {"PATH": path, "WARRANTY_URL": keyed.url, "WARRANTY_KEY": keyed.key}

    def output_of(*command):
        run = subprocess.run(command, cwd=folder, env=given, capture_output=True, text=True, timeout=900)
        assert run.returncode == 0, run.stdout + run.stderr
        return run.stdout.splitlines()

    answer, rows, owed, refusal = output_of("bash", "run.sh", *arguments)[-4:]
    w1 = float(answer.removeprefix("w1 = "))
    assert not misses({"optimum": {"w1": w1}}, {"optimum.w1": load_study("paper-linear")["expected"]["optimum.w1"]})
    assert rows == "rows = SKU-100 succeeded, SKU-200 succeeded, SKU-300 failed"
    assert float(owed.removeprefix("provision = ")) == warranty.run_close(small_close()).total.provision.cost
    assert refusal.startswith("422 /economics/price Give a value above 0")
    if language == "java":
        libraries = "build/generator/openapi_generator_cli/openapi-generator.jar:/usr/share/java/httpmime.jar"
        program = Path(__file__).with_name("OtherRoutes.java")
        printed = output_of("java", f"-Djava.io.tmpdir={tmp_path}", "-classpath", f"build/classes:{libraries}", program)
        assert printed == ["succeeded", "quoted 2.0", "report true", "listed 1", "listed 0"]
