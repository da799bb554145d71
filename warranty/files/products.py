"""Reads a file of several products: one of them, all as one, or each by itself."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace

from warranty.files.cells.words import identity_of
from warranty.files.errors import FileRefused, counted, listed, quoted, refused_at
from warranty.files.findings import Findings, option_error
from warranty.files.formats.grid import MOST_CELLS, too_many_cells
from warranty.files.layouts.apply import apply
from warranty.files.layouts.claims import claim_keys, keys_of, warn_unmatched
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.product import product_names
from warranty.files.result import ProductReading, Reading

_MOST_GROUPS = 10_000


@dataclass
class Products:
    """Each product's rows of the table and of the claims, by their indexes."""

    mapping: Mapping
    rows: dict[str, list[int]]
    claims: dict[str, list[int]]
    # The rows whose serial number was sold before as another product, under both products.
    shared_serials: dict[str, list[int]]

    def read(self, names: list[str], findings: Findings, max_rows: int) -> Reading:
        for index in sorted({index for name in names for index in self.shared_serials.get(name, ())}):
            serial = self.mapping["serial"]
            problem = f"{quoted(serial.cells[index])} is sold twice, as two products. Keep the row that holds."
            findings.reject_cell(serial, index, problem)
        findings.stop_if_refused()
        part = self.mapping.only(sorted(index for name in names for index in self.rows[name]))
        claims = sorted(index for name in names for index in self.claims.get(name, ()))
        return apply(replace(part, claims=part.claims and part.claims.only(claims)), findings, max_rows)


def read_products(
    mapping: Mapping, findings: Findings, max_rows: int
) -> tuple[Reading, list[str] | None, list[ProductReading] | None]:
    """The reading that was asked for, the products' names, and each one's reading."""
    options, column = findings.options, mapping.get("product")
    option = "product" if options.product else "by_product" if options.by_product else None
    if not column:
        if option:
            cure = f"Give {findings.spelt('product_column')}, or remove {findings.spelt(option)}."
            raise refused_at("bad_option", f"/{option}", f"No column names the product. {cure}")
        return apply(mapping, findings, max_rows), None, None
    labels = product_names(column, headed_blocks=bool(mapping.cohorts))
    names = sorted(set(labels))
    chosen = [_chosen(names, findings)] if options.product else names
    if len(chosen) > 1:
        findings.warn(
            "products_pooled",
            f"{column} names {len(names):,} products, which were read as one: {listed(map(quoted, names))}. "
            f"Give {findings.spelt('product')} to read one of them.",
        )
    if not option:
        return apply(mapping, findings, max_rows), names, None
    products = _split(mapping, labels, findings)
    groups = _groups(products, chosen, findings, max_rows) if options.by_product else None
    refused = {group.product for group in groups or () if group.error}
    if refused and len(refused) < len(chosen):
        chosen = [name for name in chosen if name not in refused]
        findings.warn(
            "products_refused",
            f"Left out {counted(len(refused), 'product')} that could not be read: "
            f"{listed(map(quoted, sorted(refused)))}. Each one's group says why.",
        )
    if options.product:
        findings.notes.append(f"Kept the product {quoted(chosen[0])}, and left out {counted(len(names) - 1, 'other')}.")
    whole = len(chosen) == len(names)
    return apply(mapping, findings, max_rows) if whole else products.read(chosen, findings, max_rows), names, groups


def sole_product(names: list[str] | None, findings: Findings) -> str | None:
    if names and findings.options.product:
        return _chosen(names, findings)
    return names[0] if names and len(names) == 1 else None


def _chosen(names: list[str], findings: Findings) -> str:
    wanted = findings.options.product or ""
    if found := [name for name in names if identity_of(name) == identity_of(wanted)]:
        return found[0]
    detail = f"There is no product {quoted(wanted)}. The products are {listed(map(quoted, names))}."
    raise FileRefused("bad_option", detail, [option_error("product", detail, names)])


def _split(mapping: Mapping, labels: list[str], findings: Findings) -> Products:
    products = Products(mapping, defaultdict(list), defaultdict(list), defaultdict(list))
    for index, name in enumerate(labels):
        products.rows[name].append(index)
    if not (claims := mapping.claims):
        return products
    if serial := mapping.get("serial"):
        column, keys = claims["claim_serial"], claim_keys(mapping)
        owners: dict[Hashable, str] = {}
        for index, key in enumerate(keys_of(serial, mapping.get("product") if mapping.serial_within_product else None)):
            if key and (other := owners.setdefault(key, labels[index])) != labels[index]:
                products.shared_serials[other].append(index)
                products.shared_serials[labels[index]].append(index)
    elif named := claims.get("claim_product"):
        column, keys = named, list(map(identity_of, product_names(named)))
        owners = {identity_of(name): name for name in products.rows}
    elif len(products.rows) == 1:
        return replace(products, claims={labels[0]: list(range(len(claims.table.rows)))})
    else:
        detail = (
            "The claims do not say which product each is for. Add a column of the product to them, "
            f"or give it as {findings.spelt('claim_product_column')}."
        )
        raise refused_at("bad_option", "/claim_product_column", detail)
    for index, key in enumerate(keys):
        if key in owners:
            products.claims[owners[key]].append(index)
    warn_unmatched(column, [index for index, key in enumerate(keys) if key not in owners], findings)
    return products


def _groups(products: Products, names: list[str], findings: Findings, max_rows: int) -> list[ProductReading]:
    if len(names) > _MOST_GROUPS:
        cure = f"Give another {findings.spelt('product_column')}, or split the file."
        raise refused_at("bad_option", "/by_product", f"The file has over {_MOST_GROUPS:,} products. {cure}")
    groups, cells = [], 0
    for name in names:
        try:
            groups.append(ProductReading(product=name, **dict(products.read([name], findings.fresh(), max_rows))))
        except FileRefused as refusal:
            error = {"error_code": refusal.code, "error": refusal.detail, "errors": refusal.errors or None}
            groups.append(ProductReading.model_validate({"product": name, "notes": [], "warnings": []} | error))
        cells += sum(len(cohort.returns) for cohort in data.cohorts) if (data := groups[-1].data) else 0
        if cells > MOST_CELLS:
            raise too_many_cells("Read fewer products at once.")
    return groups
