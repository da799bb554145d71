from importlib.resources import files

from tests.reference import ROOT

DATA, EXAMPLE = ROOT / "examples/data", files("warranty.advice.example_files")
TEMPLATES = ROOT / "service/warranty_service/web/templates"
FIGURES = {"Price": 240, "Unit cost": 120, "Today's warranty": 12}
MARKUP = "<img src=x onerror=alert(1)>"
AGES = "hours,state,count\n410,{0},3\n900,{0},9\n1500,{0},14\n2000,{1},400\n"
# What Chromium logs of a call that `cut_off` has stopped.
CUT_OFF = "ERR_BLOCKED_BY_CLIENT"

# The real answer to the next call of this path arrives, and is then held until `release()`.
HOLD_NEXT = """
const [path, realFetch] = [arguments[0], fetch];
window.fetch = async (address, options) => {
  if (!address.endsWith(path)) return realFetch(address, options);
  window.fetch = realFetch;
  const response = await realFetch(address, {...options, signal: undefined});
  await new Promise((resolve) => { window.release = resolve; });
  return response;
};
"""


def written(folder, text, name="data.csv"):
    (folder / name).write_text(text)
    return folder / name


def ages_of(*products):
    """Lives in hours, which have no calendar and so no ledger."""
    rows = AGES.format("F", "S").splitlines()[1:]
    return "\n".join(["hours,status,count,product", *(f"{row},{name}" for name in products for row in rows)])


def amount(text):
    return float(text.split()[0].replace(",", "").replace("−", "-"))


def newest(client, kind="studies"):
    return client.get(f"/v1/{kind}").json()[kind]
