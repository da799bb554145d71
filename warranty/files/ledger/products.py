"""Reads a file of several products: one of them, all as one, or each by itself."""

from dataclasses import replace

import numpy as np

from warranty.files.cells.text import listed, quoted
from warranty.files.cells.words import identity_of
from warranty.files.errors import FileRefused
from warranty.files.findings import AboutRows, Findings
from warranty.files.ledger.life import life_data
from warranty.files.ledger.model import Ledger
from warranty.files.result import ProductReading, Reading
from warranty.numerics.arrays import Flags, Ints
from warranty.schema.life_data import count_rows
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.numbers import counted

_MOST_GROUPS = 10_000
# In all the products' data together, as a multiple of what one may have.
_MOST_DATA = 20


def chosen_products(ledger: Ledger, findings: Findings) -> list[int]:
    options, names = findings.options, ledger.products
    if (options.product or options.by_product) and not names:
        raise FileRefused.of(bad.NO_PRODUCT_COLUMN(), "/product" if options.product else "/by_product")
    if (options.product or options.by_product) and not ledger.claims_name_products:
        raise FileRefused.of(bad.CLAIMS_WITHOUT_PRODUCT(), "/claim_product_column")
    if not options.product:
        return list(range(len(names)))
    if found := [code for code, name in enumerate(names) if identity_of(name) == identity_of(options.product)]:
        return found[:1]
    missing = bad.NOT_AMONG(thing="product", name=quoted(options.product), names=listed(map(quoted, names)))
    raise FileRefused.of(missing, "/product", names[:200])


def sound_products(ledger: Ledger, findings: Findings) -> Ledger:
    """Without the products that have a bad cell, since a part of a product's rows would mislead."""
    bad_rows = [_owners(ledger, about) for about in findings.about_rows if about.kind.code == bad.CELL]
    refused = set(np.concatenate([*bad_rows, [-1]]).tolist()) - {-1}
    kept = [code for code in range(len(ledger.products)) if code not in refused]
    if not (refused and kept):
        return ledger
    names = listed(quoted(ledger.products[code]) for code in sorted(refused))
    findings.add(say.PRODUCTS_REFUSED(count=counted(len(refused), "product"), names=names))
    return _only(ledger, kept, findings)


def read_products(ledger: Ledger, findings: Findings, max_rows: int) -> tuple[Reading, list[ProductReading] | None]:
    """The reading that was asked for, and each product's own."""
    names, chosen = ledger.products, chosen_products(ledger, findings)
    if len(chosen) > 1:
        findings.add(say.PRODUCTS_POOLED(count=len(names), names=listed(map(quoted, names))))
    groups = _groups(ledger, chosen, findings, max_rows) if findings.options.by_product else None
    unread = [group.product for group in groups or () if group.error]
    if unread and len(unread) < len(chosen):
        chosen = [code for code, group in zip(chosen, groups or (), strict=True) if not group.error]
        findings.add(say.PRODUCTS_REFUSED(count=counted(len(unread), "product"), names=listed(map(quoted, unread))))
    if findings.options.product:
        findings.add(say.ONE_PRODUCT(name=quoted(names[chosen[0]]), others=counted(len(names) - 1, "other")))
    if len(chosen) < len(names):
        ledger = _only(ledger, chosen, findings)
    return life_data(ledger, findings, max_rows), groups


def _owners(ledger: Ledger, about: AboutRows) -> Ints:
    return ledger.owners[about.column.origin][about.indexes]


def _only(ledger: Ledger, codes: list[int], findings: Findings) -> Ledger:
    """What is said of a row of no product is still said, unless it would stop the others."""
    findings.keep_rows(lambda about: np.isin(_owners(ledger, about), codes + [-1] * (about.kind.code != bad.CELL)))
    sales, claims = ledger.sales, ledger.claims
    return replace(ledger, sales=sales[np.isin(sales.product, codes)], claims=claims[np.isin(claims.product, codes)])


def _groups(ledger: Ledger, codes: list[int], findings: Findings, max_rows: int) -> list[ProductReading]:
    if len(codes) > _MOST_GROUPS:
        raise FileRefused.of(bad.TOO_MANY_PRODUCTS(most=_MOST_GROUPS), "/by_product")
    sales, claims = (_rows_of_each(rows.product, len(ledger.products)) for rows in (ledger.sales, ledger.claims))
    groups, size = [], 0
    for code in codes:

        def is_own(about: AboutRows, code: int = code) -> Flags:
            return np.equal(_owners(ledger, about), code)

        own, name = Findings(findings.options, about_rows=findings.about_rows), ledger.products[code]
        own.keep_rows(is_own)
        try:
            part = replace(ledger, sales=ledger.sales[sales[code]], claims=ledger.claims[claims[code]])
            groups.append(ProductReading(product=name, **dict(reading := life_data(part, own, max_rows))))
            size += count_rows(reading.data.model_dump(include={"cohorts"})) if reading.data else 0
        except FileRefused as refusal:
            error = {"error_code": refusal.code, "error": refusal.detail, "errors": refusal.errors or None}
            groups.append(ProductReading.model_validate({"product": name, "notes": [], "warnings": []} | error))
        if size > _MOST_DATA * max_rows:
            raise FileRefused.of(bad.TOO_MUCH_DATA(most=_MOST_DATA * max_rows))
    return groups


def _rows_of_each(products: Ints, count: int) -> list[Ints]:
    order = np.argsort(products, kind="stable")
    return np.split(order, np.searchsorted(products[order], np.arange(count)))[1:]
