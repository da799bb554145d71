"""Reads the price list that --prices names."""

from pathlib import Path

from pydantic import ValidationError

from warranty.catalogue.prices import read_prices
from warranty.catalogue.schema import PriceOptions
from warranty.files import FileRefused
from warranty.schema.explain import explain
from warranty.schema.price import Price
from warranty.text.doors import as_flag, flag_of
from warranty.text.wording import printable
from warranty_service.cli.flags.prices import PRICE_FLAGS
from warranty_service.cli.output.destinations import note
from warranty_service.cli.work.study_input import causes_of, content_of, stopped
from warranty_service.errors import CannotStart

_DOOR = as_flag.having([], **{name.removeprefix("prices_"): name for name in PRICE_FLAGS})


def read_price_list(path: Path | None, flags: dict[str, str], *, partial: bool = False) -> list[Price]:
    if not path:
        if flags:
            raise CannotStart(f"{flag_of(next(iter(flags)))} says how to read the prices. Add --prices, or remove it.")
        return []
    heading = f"Cannot read the prices in {printable(str(path))}."
    try:
        given = {name.removeprefix("prices_"): value for name, value in flags.items()}
        options = PriceOptions.model_validate(given | {"partial": partial})
        listed = read_prices(content_of(path), options)
    except ValidationError as error:
        causes = (f"{_DOOR.write(cause.pointer[1:])}: {cause.detail}" for cause in explain(error, PriceOptions)[1])
        raise stopped(heading, causes) from None
    except FileRefused as refused:
        raise stopped(heading, causes_of(refused, _DOOR)) from None
    for text in listed.notes:
        note(f"In the prices: {text}")
    return listed.prices
